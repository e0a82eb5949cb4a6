using System.CommandLine;
using OpcSyncIndex.Hosting;

namespace OpcSyncIndex.Commands;

internal static class RunCommand
{
    public static Command Create(Terminal terminal)
    {
        var config = new ConfigOption();
        var command = new Command("run", "Run the service.") { config };
        command.SetAction((parsed, cancellation) => parsed.GetRequiredValue(config) is var file && Site.IsInstalled(file) && !File.Exists(file)
            ? throw new CommandException(
                $"The service has no configuration yet. Write {file} with {Site.AsAdministrator("opcsyncindex init opc.tcp://SERVER:4840")}, "
                + $"then start the service with {Site.StartCommand}. The manual's page installing.md has the steps.")
            : ServiceHost.RunAsync(config.Load(parsed), terminal, null, cancellation));
        return command;
    }
}
