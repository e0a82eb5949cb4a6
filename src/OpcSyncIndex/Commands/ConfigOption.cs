using System.CommandLine;
using OpcSyncIndex.Service.Settings;

namespace OpcSyncIndex.Commands;

/// <summary>The <c>--config</c> of every command that works on an installation.</summary>
internal sealed class ConfigOption : Option<string>
{
    public ConfigOption()
        : base("--config") => (Description, HelpName, Required) = ("The configuration file.", "FILE", true);

    /// <exception cref="SettingsException">The file is missing or has faults.</exception>
    public ServiceSettings Load(ParseResult parsed) => SettingsFile.Load(parsed.GetRequiredValue(this));
}
