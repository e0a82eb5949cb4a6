using System.CommandLine;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Hosting;
using OpcSyncIndex.Scada;

namespace OpcSyncIndex.Commands;

/// <summary>The <c>--config</c> of every command that works on an installation.</summary>
internal sealed class ConfigOption : Option<string>
{
    public ConfigOption()
        : base("--config") => (Description, HelpName, DefaultValueFactory) = ("The configuration file.", "FILE", _ => Site.UsualFile);

    /// <exception cref="SettingsException">The file is missing or has faults.</exception>
    public ServiceSettings Load(ParseResult parsed) => ScadaSettings.File.Load(parsed.GetRequiredValue(this));
}
