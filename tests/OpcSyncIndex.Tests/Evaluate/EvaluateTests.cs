using System.Globalization;
using System.Text;
using OpcSyncIndex.Evaluation;
using OpcSyncIndex.Evaluation.Alarms;
using OpcSyncIndex.Simulation;

namespace OpcSyncIndex.Tests.Evaluate;

public sealed class EvaluateTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task The_load_model_gives_every_table_and_a_report()
    {
        var (status, output, _) = await EvaluateAsync("--hours", "1", "--out", _folder["out"]);

        Assert.Equal(0, status);
        Assert.Matches(@"\nwide +Subspace-CUSUM +[34] ", output);
        Assert.Matches(@"\nAUC +0\.[6-9]\d\d +0\.[6-9]\d\d +0\.851", output);
        Assert.Contains("The ROC curve", File.ReadAllText(_folder["out/evaluation.html"]));
    }

    [Theory]
    [InlineData("start,end,substations\n2026-01-01T00:10:00Z,2026-01-01T00:11:00Z,Bus4;Bus12;Bus15\n")]
    [InlineData("Start;End;Substations\r\n\r\n2026-01-01 01:10+01:00;2026-01-01 00:11;Bus4;Bus12; Bus15\r\n;;\r\n")]
    [InlineData("substations\tstart\tend\n\"Bus15;Bus4;Bus12\"\t2026-01-01T00:10:00.000Z\t\n")]
    public async Task A_recording_is_scored_against_its_list(string list)
    {
        var (status, output, _) = await EvaluateAsync(WriteRecording(), "--episodes", _folder.Write("list.csv", list));

        Assert.Equal(0, status);
        Assert.Matches(@"\nrecording +Confirmed +1 +1 +100\.0% +0 +0\.0 +\d+ +-?\d+ +100\.0%", output);
    }

    [Theory]
    [InlineData("when,who\n", "must name the columns")]
    [InlineData("start,end\n\nnoon,\n", "line 3: 'noon' under 'start' is not a time")]
    [InlineData("start,end\n2025-01-01T00:10Z,2025-01-01T00:11Z\n", "outside the recording")]
    [InlineData("start,end\n2026-01-01T00:10Z,2026-01-01T00:09Z\n", "ends before it starts")]
    [InlineData("start,end,substations\n2026-01-01T00:10Z,,Bus5\n", "no substation 'Bus5'")]
    [InlineData("start,end\n", "--seed is for the load model", "--seed", "2")]
    public async Task A_mistake_in_the_list_is_explained(string list, string expected, params string[] options)
    {
        var (status, _, log) = await EvaluateAsync([WriteRecording(), "--episodes", _folder.Write("list.csv", list), .. options]);

        Assert.Equal(2, status);
        Assert.Contains(expected, log);
    }

    [Theory]
    [InlineData("--days takes a number", "export.csv", "--days", "0")]
    [InlineData("--episodes needs a recording", "--episodes", "list.csv")]
    [InlineData("--hours takes a number", "--hours", "0")]
    [InlineData("no option '--hour'", "--hour", "2")]
    public async Task A_mistake_in_the_options_is_explained(string expected, params string[] options)
    {
        var (status, _, log) = await EvaluateAsync(options);

        Assert.Equal(2, status);
        Assert.Contains(expected, log);
    }

    [Fact]
    public async Task What_was_missed_and_what_was_false_is_listed_under_the_flags_of_analyze()
    {
        var list = _folder.Write("list.csv", "start,end\n2026-01-01T00:00:05Z,2026-01-01T00:00:25Z\n");

        var (_, output, _) = await EvaluateAsync(WriteRecording(), "--episodes", list);
        var (_, deafened, _) = await EvaluateAsync(WriteRecording(), "--episodes", list, "--minimum-swing", "5000");

        Assert.Matches(@"\n2026-01-01 00:00:05 +20 s +0%", output);
        Assert.Matches(@"\n2026-01-01 00:10:\d\d .* Bus4, Bus12, Bus15", output);
        Assert.Matches(@"\(\d+(\.\d)?%\) was unusable", output);
        Assert.Contains("0 of its alarms were false", deafened);
    }

    [Fact]
    public void Episodes_at_the_same_time_are_told_apart_by_their_substations()
    {
        Period[] episodes = [Between(100, 400, "A", "B"), Between(110, 400, "C", "D"), Between(1000, 1100, "A", "B")];
        var trial = new Trial("", ["A", "B", "C", "D"], 1, 86_400, episodes, () => []);

        var score = Score.Of([(trial, [Between(115, 410, "C", "D"), Between(120, 410, "A", "B"), Between(1010, 1020, "C", "D")])]);

        Assert.Equal((2, 0, 1, 0), (score.Found, score.Repeats, score.FalseAlarms, score.Misnamed));
        Assert.Equal([episodes[2]], score.Missed);
    }

    [Fact]
    public void Rows_that_are_one_event_are_joined()
    {
        var events = EpisodeList.Join(
        [
            Between(0, 50, "A"), Between(1, 52, "B"), Between(2, 51, "C"),
            Between(100, 200, "A", "B"), Between(100, 200, "C", "D"), Between(200, 300, "B", "A"), Between(400, 500, "A", "B"),
        ]);

        Assert.Equal(
            ["0-52 ABC", "100-300 AB", "100-200 CD", "400-500 AB"],
            events.Select(one => $"{SecondOf(one.Start)}-{SecondOf(one.End)} {string.Concat(one.Substations)}"));
    }

    private static double? SecondOf(DateTime? time) => (time - DateTime.UnixEpoch)?.TotalSeconds;

    private static Period Between(int start, int end, params string[] names) =>
        new(DateTime.UnixEpoch.AddSeconds(start), DateTime.UnixEpoch.AddSeconds(end), names);

    private static Task<(int Status, string Output, string Log)> EvaluateAsync(params string[] options) =>
        Cli.CaptureAsync(["evaluate", .. options]);

    /// <summary>A quarter of an hour, with all three buses on one clock in the eleventh minute.</summary>
    private string WriteRecording()
    {
        var model = new LoadModel(new() { FirstEventSeconds = 600, EpisodeSeconds = (60, 60), Participants = (3, 3) });
        var (text, power) = (new StringBuilder("timestamp,Bus4,Bus12,Bus15\n"), new double[3]);
        for (var scan = 0; scan < 900; scan++)
        {
            model.Next(power);
            text.Append(CultureInfo.InvariantCulture, $"{new DateTime(2026, 1, 1).AddSeconds(scan):s}Z,{power[0]},{power[1]},{power[2]}\n");
        }
        return _folder.Write("export.csv", text.ToString());
    }
}
