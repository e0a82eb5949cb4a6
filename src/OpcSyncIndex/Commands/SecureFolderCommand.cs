using System.CommandLine;
using System.Runtime.Versioning;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Hosting;
using OpcSyncIndex.Scada;
using Serilog.Events;

namespace OpcSyncIndex.Commands;

/// <summary>A step of the Windows installer, which fails if this does. It is no command for users.</summary>
[SupportedOSPlatform("windows")]
internal static class SecureFolderCommand
{
    public static Command Create()
    {
        var command = new Command("secure-folder") { Hidden = true };
        command.SetAction(_ =>
        {
            try
            {
                Run();
            }
            catch (Exception error)
            {
                // The installer shows nothing of what a program prints.
                WindowsService.Report(LogEventLevel.Error, $"OpcSyncIndex was not installed. {error.Message}");
                throw;
            }
        });
        return command;
    }

    private static void Run()
    {
        var folder = new DirectoryInfo(Site.InstalledFolder);
        WindowsFolder.Secure(folder);
        foreach (var configured in ConfiguredFolders())
            WindowsFolder.TakeFromLocalService(new DirectoryInfo(configured));
        WindowsFolder.TakeFromLocalService(folder);
    }

    private static string[] ConfiguredFolders()
    {
        try
        {
            var settings = ScadaSettings.File.Load(Site.InstalledFile);
            return [settings.DataDirectory, settings.CertificateDirectory];
        }
        catch (SettingsException)
        {
            // There is none yet, or the service will say what is wrong with it.
            return [];
        }
    }
}
