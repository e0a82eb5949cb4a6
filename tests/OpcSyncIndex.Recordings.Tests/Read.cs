using System.Globalization;
using System.Text;

namespace OpcSyncIndex.Recordings.Tests;

/// <summary>A recording read to its end, with each scan spelled as "time a b".</summary>
internal sealed record Read(string[] Names, string[] Scans, TimeSpan Period, string Account)
{
    /// <summary>Rows are parted by " / ".</summary>
    public static Read Text(string rows, RecordingOptions? options = null) =>
        Bytes(Encoding.UTF8.GetBytes(rows.Replace(" / ", "\n", StringComparison.Ordinal)), options);

    public static Read Bytes(byte[] bytes, RecordingOptions? options = null) => Of(Recording.Open(["-"], options, () => new MemoryStream(bytes)));

    public static Read Files(params string[] paths) => Of(Recording.Open(paths));

    public static string Refusal(string rows, RecordingOptions? options = null) => Assert.Throws<RecordingException>(() => Text(rows, options)).Message;

    private static Read Of(Recording recording)
    {
        using (recording)
        {
            string[] scans = [.. recording.ReadScans().Select(scan => string.Join(' ', [
                scan.Time.ToString("yyyy-MM-dd HH:mm:ss.FFF", CultureInfo.InvariantCulture),
                .. scan.Powers.Select(power => power.ToString(CultureInfo.InvariantCulture))]))];
            Assert.Equal(recording.ScanCount, scans.Length);
            return new Read([.. recording.Names], scans, recording.Period, string.Join('\n', [recording.Description, .. recording.Findings]));
        }
    }
}
