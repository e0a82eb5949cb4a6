using Microsoft.Extensions.Logging.Abstractions;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Recordings.Results;
using OpcSyncIndex.Scada.Conditions;
using OpcSyncIndex.Scada.Model;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Server;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Scada.Commissioning;

/// <summary>
/// Lists the tags that a configuration serves, for an EMS's database. It browses the information model of a server that
/// never listens, so it cannot differ from what a client finds.
/// </summary>
public static class PointList
{
    /// <param name="substation">Keeps to the tags of the substations of this name; null for all.</param>
    /// <returns>The number of tags.</returns>
    public static async Task<long> WriteAsync(
        Stream output, IEnumerable<GroupSettings> groups, IEnumerable<SourceSettings> sources, string? substation)
    {
        var options = new UaServerOptions
        {
            Endpoint = EndpointUrl.Parse(new ServerSettings().Endpoint),
            ApplicationUri = "urn:opcsyncindex",
            ProductName = "",
            ProductUri = "",
        };
        await using var server = new UaServer(options, TimeProvider.System, NullLogger.Instance);
        var model = new InformationModel(server, archive: null);
        using var csv = new CsvWriter(output);
        csv.Row(["node_id", "type", "unit", "low", "high", "states", "writable", "description"]);
        var rows = 0L;
        foreach (var group in groups)
        {
            var node = model.Add(model.Root, group.Name, "GroupType");
            var served = new ServedObject(model, node);
            served.SetSubstations([.. group.Substations.Select(one => one.Name)]);
            served.SetBands([.. group.Bands.Select(band => band.Name)]);
            var top =
                substation is null ? node : model.Space.Find(AddressSpace.MemberId(node, $"Substations.{substation}"));
            var longestShelving = Math.Floor(group.MaxShelveMinutes);
            foreach (var variable in top?.DataVariables() ?? [])
                Write(variable, variable.Name == AlarmMembers.ShelveMinutes ? longestShelving : null);
            served.Remove();
        }

        var sourceNodes = sources.Select(source => model.Add(model.Sources, source.Name, "SourceType"));
        foreach (var variable in sourceNodes.SelectMany(node => node.DataVariables()))
            Write(variable, high: null);
        return rows;

        void Write(Variable variable, double? high)
        {
            var range = PropertyOf(variable, "EURange").Value as UaRange;
            var unit = (PropertyOf(variable, "EngineeringUnits").Value as EUInformation)?.DisplayName.Text;
            csv.Text(variable.Id.ToString())
                .Text(model.Space[variable.DataType].Name)
                .Text(unit is null or "1" ? "" : unit)
                .Number(range?.Low ?? double.NaN)
                .Number(high ?? range?.High ?? double.NaN)
                .Text(string.Join(';', StatesOf(variable).Select((state, number) => $"{number}={state}")))
                .Number(variable.IsMeantToBeWritten ? 1 : 0)
                .Text(variable.Description ?? "")
                .EndRow();
            rows++;
        }
    }

    private static Variant PropertyOf(Variable variable, string name) =>
        (variable.FindMember(name) as Variable)?.Value.Value ?? default;

    private static IEnumerable<string?> StatesOf(Variable variable)
    {
        if (variable.DataType == DataTypeIds.Boolean)
            return ["False", "True"];
        var states = PropertyOf(variable, "EnumStrings");
        return states.IsNull ? [] : states.Elements.Select(state => ((LocalizedText)state.Value!).Text);
    }
}
