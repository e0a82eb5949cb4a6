using System.CommandLine;
using OpcSyncIndex.Hosting;

namespace OpcSyncIndex.Commands;

internal static class RunCommand
{
    public static Command Create(Terminal terminal)
    {
        var config = new ConfigOption();
        var command = new Command("run", "Run the service.") { config };
        command.SetAction((parsed, cancellation) =>
        {
            if (Site.IsInstalled(parsed.GetRequiredValue(config)))
                CheckInstallation();
            return ServiceHost.RunAsync(config.Load(parsed), terminal, null, cancellation);
        });
        return command;
    }

    private static void CheckInstallation()
    {
        if (!File.Exists(Site.InstalledFile))
        {
            var init = Site.AsAdministrator("opcsyncindex init opc.tcp://SERVER:4840");
            throw new CommandException(
                $"The service has no configuration yet. Write {Site.InstalledFile} with {init}, "
                + $"then start the service with {Site.StartCommand}. The manual's page installing.md has the steps.");
        }

        // The folder may have been deleted since the installation, and made again by anyone.
        if (WindowsService.IsThisProcess)
            WindowsFolder.RefuseIfPlanted(new DirectoryInfo(Site.InstalledFolder));
    }
}
