using System.Diagnostics;
using System.Text.RegularExpressions;
using OpcSyncIndex.Tests.Service;

namespace OpcSyncIndex.Tests.Web;

public sealed class MonitoringTests
{
    [NeedsFact("promtool")]
    public async Task The_alert_rules_fire_as_they_say()
    {
        var cases = Repository.PathOf("tests/OpcSyncIndex.Tests/Web/alerts.test.yml");
        using var promtool = Process.Start(new ProcessStartInfo(Programs.Require("promtool"), ["test", "rules", cases])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        var printed = await Task.WhenAll(promtool.StandardOutput.ReadToEndAsync(), promtool.StandardError.ReadToEndAsync());
        await promtool.WaitForExitAsync();

        Assert.True(promtool.ExitCode == 0, string.Concat(printed));
    }

    [Fact]
    public async Task The_alert_rules_name_only_metrics_that_are_served()
    {
        await using var grid = new Grid();
        using var site = grid.Install();
        var url = $"http://127.0.0.1:{Loopback.FreePort()}/";
        site.Settings["Web"]!["Url"] = url;
        await site.StartAsync();
        await site.LoggedAsync("The page is at");
        using var client = new HttpClient();

        var served = await client.GetStringAsync($"{url}metrics");

        var rules = await File.ReadAllTextAsync(Repository.PathOf("docs/prometheus/alerts.yml"));
        var named = Regex.Matches(rules, @"opcsyncindex_\w+").Select(match => match.Value).Distinct().ToList();
        Assert.NotEmpty(named);
        Assert.All(named, metric => Assert.Contains($"# TYPE {metric} ", served));
    }
}
