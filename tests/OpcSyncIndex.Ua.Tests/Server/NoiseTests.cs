using System.Net;
using OpcSyncIndex.Ua.Server;

namespace OpcSyncIndex.Ua.Tests.Server;

/// <summary>A peer that connects again and again, as a scanner or a broken client does.</summary>
public sealed class NoiseTests : ServerTest
{
    [Fact]
    public async Task Empty_connections_displace_only_each_other_and_hide_no_refused_password()
    {
        var limits = new ServerLimits { Connections = 10, UnusedPerAddress = 5 };
        Start(options => options with { Security = Pki.Secure(ServerIdentity), Limits = limits });
        var identity = Pki.Trust(Pki.Make("client"));

        // Between any two of a real client's steps, three times as many come as there is room for.
        var client = await Dial(identity: identity);
        await client.HelloAsync();
        await FloodAsync();
        await client.OpenAsync();
        await FloodAsync();
        await client.CreateSessionAsync();
        await FloodAsync();
        Assert.Equal(StatusCode.BadUserAccessDenied, await RefusalOf(client.ActivateAsync(client.Password("operator", "guess"))));
        await client.ActivateAsync();

        await Wait.Until(() => Log.Count("BadTcpServerTooBusy") == 10);
        Assert.Equal(1, Log.Count("wrong password for 'operator'"));
        Pass(61);
        Assert.Equal(1, Log.Count("of the kind Noise from 127.0.0.1 were left out"));

        async Task FloodAsync()
        {
            for (var count = 0; count < 30; count++)
                await Dial();

            // Connections are accepted in order, so once this one is served, all have been.
            using var last = await Open();
        }
    }

    [Fact]
    public void Each_address_has_its_own_budget_up_to_a_number_and_what_is_left_out_is_counted()
    {
        var budget = new AuditBudget(Clock, Log);
        var taken = Enumerable.Range(1, AuditBudget.MostBudgets + 5)
            .Sum(address => Enumerable.Range(0, 12).Count(_ => budget.TryTake(AuditKind.Noise, new IPAddress(address))));
        Assert.Equal(10 * (AuditBudget.MostBudgets + 1), taken);
        Assert.Equal(250, budget.LeftOut["Noise"]);
        Assert.Equal(0, budget.LeftOut["RefusedSession"]);

        budget.Summarize(endsAll: true);
        Assert.Equal(1, Log.Count("50 further audit entries of the kind Noise from other addresses were left out; 250 of all kinds"));
    }
}
