using OpcSyncIndex.Detection;

namespace OpcSyncIndex.Recordings.Results;

/// <summary>Writes violations.csv.</summary>
public sealed class ViolationTable : IDisposable
{
    private static readonly string[] Columns = ["start", "end", "substation", "rule", "peak_mw", "limit_mw"];

    private readonly CsvWriter _csv;

    /// <param name="isOfHistory">Whether the rows also name their group.</param>
    public ViolationTable(Stream output, bool isOfHistory = false)
    {
        _csv = new CsvWriter(output);
        _csv.Row(isOfHistory ? [.. Columns, "group", "peak_at"] : [.. Columns, "peak_at"]);
    }

    /// <param name="group">Needed in a table of history, and only there.</param>
    public void Add(Violation violation, string? group = null)
    {
        _csv.Time(violation.Start).Time(violation.End).Text(violation.Substation);
        _csv.Text(violation.RuleName).Number(violation.PeakMw).Number(violation.LimitMw);
        if (group is not null)
            _csv.Text(group);
        _csv.Time(violation.PeakAt).EndRow();
    }

    public void Dispose() => _csv.Dispose();
}
