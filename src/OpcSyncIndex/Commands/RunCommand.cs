using System.CommandLine;
using OpcSyncIndex.Hosting;

namespace OpcSyncIndex.Commands;

internal static class RunCommand
{
    public static Command Create(Terminal terminal)
    {
        var config = new ConfigOption();
        var command = new Command("run", "Run the service.") { config };
        command.SetAction((parsed, cancellation) => ServiceHost.RunAsync(config.Load(parsed), terminal, null, cancellation));
        return command;
    }
}
