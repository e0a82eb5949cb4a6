using System.Text;

namespace OpcSyncIndex.Recordings.Tests;

/// <summary>Compares what a file of the <see cref="Plant"/> is read as with what was written into it.</summary>
internal static class Outcome
{
    /// <summary>Returns the summary and the notes.</summary>
    /// <param name="start">The first scan, for times without a date.</param>
    public static string IsClean(string template, DateTime? start = null, RecordingOptions? options = null)
    {
        using var recording = Open(Plant.Write(template), options);
        return IsClean(recording, hasGaps: template.Contains('<'), start);
    }

    public static string IsClean(Recording recording, bool hasGaps = false, DateTime? start = null)
    {
        var account = string.Join('\n', [recording.Description, .. recording.Findings]);
        var scans = recording.ReadScans().Select(scan => scan with { Powers = [.. scan.Powers] }).ToList();
        Assert.True(scans.Count == Plant.Scans, account);
        foreach (var (index, expected) in Plant.Powers(hasGaps).Index())
        {
            var (time, powers) = scans[index];
            var isRight = time == (start ?? Plant.Start).AddSeconds(index)
                && powers.Select(power => Math.Round(power, 4)).SequenceEqual(expected);
            Assert.True(isRight, $"Scan {index} is {time:O} {string.Join(' ', powers)}. {account}");
        }
        return account;
    }

    public static string Refusal(string template) => Read.Refusal(Plant.Write(template));

    public static Recording Open(string text, RecordingOptions? options = null) =>
        Recording.Open(["-"], options, () => new MemoryStream(Encoding.UTF8.GetBytes(text)));
}
