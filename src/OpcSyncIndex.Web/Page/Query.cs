using System.Globalization;
using Microsoft.AspNetCore.Http;
using OpcSyncIndex.Engine.Results;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.History;
using OpcSyncIndex.Reports;

namespace OpcSyncIndex.Web.Page;

/// <summary>A request's parameters. Each method throws a <see cref="RefusalException"/> for a wrong one.</summary>
internal sealed class Query(IQueryCollection parameters, ServiceSettings settings, DateTime now)
{
    private const int LastYear = 2199;
    private static readonly TimeSpan _usualSpan = TimeSpan.FromMinutes(10);
    private static readonly string[] _formats = ["yyyy-MM-dd", "yyyy-MM-ddTHH:mmK", "yyyy-MM-ddTHH:mm:ss.FFFFFFFK"];

    public static RefusalException NoSuchGroup() => NotFound("There is no such group. /api/status lists them.");

    public GroupSettings Group() => parameters["group"] is [var name]
        ? settings.Groups.FirstOrDefault(group => group.Name == name) ?? throw NoSuchGroup()
        : throw Wrong("Name one group, as in ?group=North.");

    /// <summary>The group that is named, even if it has since been renamed or removed.</summary>
    public GroupSettings PastGroup(HistoryReader history)
    {
        if (parameters["group"] is not [{ } name] || settings.Groups.Any(group => group.Name == name))
            return Group();
        var former = GroupPast.FormerGroups(history, settings, DateTime.UnixEpoch, DateTime.MaxValue);
        return former.Contains(name) ? new GroupSettings { Name = name } : Group();
    }

    /// <summary>The group that is named, or else all that there are now or were in the range.</summary>
    public IReadOnlyList<string> GroupNames(HistoryReader history)
    {
        if (parameters.ContainsKey("group"))
            return [PastGroup(history).Name];
        var (from, to) = Range();
        return [.. settings.Groups.Select(group => group.Name), .. GroupPast.FormerGroups(history, settings, from, to)];
    }

    /// <summary>Null for all.</summary>
    public string? Region()
    {
        if (!parameters.TryGetValue("region", out var named))
            return null;
        return named is [{ } region] && settings.Groups.Any(group => group.Regions().Names.Contains(region))
            ? region
            : throw NotFound("There is no such region. /api/summary lists them.");
    }

    public DateTime Start() => Time("start") ?? throw Wrong("Give the episode's 'start'.");

    public (DateTime From, DateTime To) Range()
    {
        var to = Time("to") ?? now;
        var from = Time("from") ?? to - _usualSpan;
        return from < to ? (from, to) : throw Wrong("'from' must be before 'to'.");
    }

    /// <summary>Where in its range a read goes on.</summary>
    public DateTime Resume(DateTime from, DateTime to)
    {
        var resume = Time("resume") ?? from;
        if (resume < from || resume > to)
            throw Wrong("'resume' must lie between 'from' and 'to'.");
        return resume;
    }

    /// <summary>Those that are named; else all of a small group, and none of a large one.</summary>
    public string[] Substations(GroupSettings group)
    {
        string[] named = [.. parameters["substation"].OfType<string>().Distinct()];
        var all = group.Substations.Select(substation => substation.Name);
        if (named.Length > ScanPlots.MostCurves)
            throw Wrong($"At most {ScanPlots.MostCurves} substations can be plotted at once.");
        if (named.Except(all).Any())
            throw NotFound("The group has no such substation. /api/group lists them.");
        if (named.Length == 0 && group.Substations.Count <= ScanPlots.MostCurves)
            return [.. all];
        return named;
    }

    private static RefusalException NotFound(string message) => new(StatusCodes.Status404NotFound, message);

    private static RefusalException Wrong(string message) => new(StatusCodes.Status400BadRequest, message);

    private DateTime? Time(string name)
    {
        if (!parameters.TryGetValue(name, out var text))
            return null;
        const DateTimeStyles AsUtc = DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal;
        var isTime = DateTime.TryParseExact(text, _formats, CultureInfo.InvariantCulture, AsUtc, out var time);
        if (!isTime || time < DateTime.UnixEpoch || time.Year > LastYear)
            throw Wrong($"'{name}' must be a time from 1970 to {LastYear}, such as 2030-01-15T08:00:00Z.");
        return time;
    }
}
