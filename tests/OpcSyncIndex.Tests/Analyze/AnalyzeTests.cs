using System.Diagnostics;
using System.Globalization;
using System.Text;
using OpcSyncIndex.Reports;
using OpcSyncIndex.Tests.Web;

namespace OpcSyncIndex.Tests.Analyze;

public sealed class AnalyzeTests : IDisposable
{
    private const string Markup = "<img src=x onerror=alert(1)>";
    private static readonly DateTime Start = new(2026, 1, 15, 0, 0, 0, DateTimeKind.Utc);

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("paper")]
    [InlineData("confirmed")]
    public async Task An_episode_is_found_with_the_substations_that_swing(string method)
    {
        var (status, output, log) = await AnalyzeAsync(Loads("A,B,C,D,E,F", 2800), "--method", method, "--calibration", "1800");

        Assert.Equal(0, status);
        Assert.Contains("6 substations", log);
        Assert.StartsWith("timestamp,si,cusum,alarm,participation_A,participation_B,", File.ReadLines(_folder["out/scans.csv"]).First());
        var episodes = File.ReadAllLines(_folder["out/episodes.csv"]);
        Assert.StartsWith("start,end,peak_si,substations,", episodes[0]);
        var cells = Assert.Single(episodes, row => row.Contains("A;B;C")).Split(',');
        Assert.InRange((DateTimeOffset.Parse(cells[0], CultureInfo.InvariantCulture) - Start).TotalSeconds, 2000, 2060);
        Assert.Contains("A, B, C", output);
    }

    [Fact]
    public async Task A_dry_run_prints_each_role_and_writes_nothing()
    {
        var (status, output, _) = await AnalyzeAsync(Loads("A kW,B,B Mvar", 40), "--dry-run");

        Assert.Equal(0, status);
        Assert.Matches(@"\n2 +A kW +load +[0-9.]+ \| .* kW from the header", output);
        Assert.Matches(@"\n3 +B +load .* MW assumed", output);
        Assert.Matches(@"\n4 +B Mvar +other .* reactive power", output);
        Assert.False(Directory.Exists(_folder["out"]));
    }

    [Fact]
    public async Task Scans_without_an_index_are_not_called_quiet_and_doubts_lead_the_report()
    {
        var rows = Loads("A", 600).TrimEnd().Split('\n').Select((row, line) => row + (line == 0 ? ",B" : ",50"));
        var (_, output, _) = await AnalyzeAsync(string.Join('\n', rows));

        Assert.StartsWith("No result: no scan had an index", output);
        var report = File.ReadAllText(_folder["out/report.html"]);
        Assert.Contains("The value never changes", report[..report.IndexOf("<figure>", StringComparison.Ordinal)]);
    }

    [Fact]
    public async Task A_short_recording_calibrates_on_its_first_half_and_says_so() =>
        Assert.Contains("first 300 scans", (await AnalyzeAsync(Loads("A,B", 600))).Log);

    [Theory]
    [InlineData(80, "too short")]
    [InlineData(600, "too short", "--calibration", "600", "--method", "paper")]
    [InlineData(600, "--calibration", "--calibration", "0")]
    [InlineData(600, "--window takes a whole number", "--window", "7.5")]
    [InlineData(600, "--window must be from", "--window", "1")]
    [InlineData(600, "--time-zone", "--time-zone", "Mars/Olympus")]
    [InlineData(600, "--scan", "--scan", "0,5")]
    [InlineData(600, "--encoding", "--encoding", "morse")]
    [InlineData(600, "dmy|mdy|ymd", "--date-order", "7")]
    [InlineData(600, "'A', 'B'", "--scale", "Z=2")]
    public async Task A_mistake_is_explained_and_leaves_earlier_results(int scans, string expected, params string[] options)
    {
        Directory.CreateDirectory(_folder["out"]);
        var earlier = _folder.Write("out/scans.csv", "earlier");

        var (status, _, log) = await AnalyzeAsync(Loads("A,B", scans), options);

        Assert.Equal(2, status);
        Assert.Contains(expected, log);
        Assert.Equal("earlier", File.ReadAllText(earlier));
        Assert.Single(Directory.GetFiles(_folder["out"]));
    }

    [NeedsFact("chromium")]
    public async Task The_report_draws_in_a_browser_and_names_stay_text()
    {
        await AnalyzeAsync(Loads($"{Markup},</script><b>x,=1+1,D,E,F", 2400), "--calibration", "1800");

        var browser = new ProcessStartInfo("chromium", [
            "--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND",
            $"--user-data-dir={_folder["profile"]}", "--dump-dom", new Uri(_folder["out/report.html"]).AbsoluteUri])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var process = Process.Start(browser)!;
        process.BeginErrorReadLine();
        var page = await process.StandardOutput.ReadToEndAsync();

        var main = page[page.IndexOf("<main>", StringComparison.Ordinal)..page.IndexOf("</main>", StringComparison.Ordinal)];
        Assert.Matches(@"class=""legend\d*text""[^>]*>&lt;img src=x onerror=alert\(1\)&gt;</text>", main);
        Assert.Matches(@"<td[^>]*>[^<]*&lt;img src=x onerror=alert\(1\)&gt;", main);
        Assert.DoesNotMatch("(?<!\")<(img|b>)", main.Replace("\"</script><b>", "", StringComparison.Ordinal));
    }

    [NeedsFact("chromium", "node", "pdftoppm")]
    public async Task A_dark_report_prints_light_and_whole()
    {
        const int Width = 400;
        await AnalyzeAsync(Loads("A,B,C", 2400));
        await using (var browser = await Browser.OpenAsync(
            new Uri(_folder["out/report.html"]).AbsoluteUri, new { colorScheme = "dark" }))
        {
            await browser.SeeAsync(".plot .xtick");
            await browser.PrintAsync(_folder["report.pdf"]);
            Assert.Equal("dark", await browser.EvaluateAsync("document.documentElement.dataset.theme"));
        }

        using var render = Process.Start("pdftoppm", ["-scale-to-x", $"{Width}", "-scale-to-y", "566", _folder["report.pdf"], _folder["page"]]);
        await render.WaitForExitAsync();

        // The episode's band is the only tall orange thing. It lies at 85% of the recording.
        var pages = Directory.GetFiles(_folder.Path, "page*.ppm").Select(file => File.ReadAllBytes(file)[^(3 * Width * 566)..].Chunk(3).ToList()).ToList();
        Assert.All(pages, pixels => Assert.InRange(pixels.Average(pixel => pixel[1]), 200, 255));
        var orange = pages.SelectMany(pixels => pixels.Index()).Where(pixel => pixel.Item[0] > pixel.Item[2] + 25);
        Assert.InRange(orange.CountBy(pixel => pixel.Index % Width).MaxBy(column => column.Value).Key, 0.75 * Width, 0.85 * Width);
    }

    [Fact]
    public async Task A_report_leads_with_how_little_was_watched_and_gives_the_onset()
    {
        var rows = Loads("A,B", 9000).TrimEnd().Split('\n').Select((row, line) => line > 2400 ? $"{row.Split(',')[0]},Bad,Bad" : row);
        var (_, output, _) = await AnalyzeAsync(string.Join('\n', rows));

        Assert.Matches("^Only 2[0-9]% of the recording could be watched. 1 episode", output);
        Assert.Matches(@"2026-01-15 00:33:[12]\d +00:35:[12]\d +(1 min 5\d|2 min \d) s", output);
        Assert.Contains("<td>no limit</td>", File.ReadAllText(_folder["out/report.html"]));
    }

    [Fact]
    public void A_long_series_is_thinned_with_its_peaks_and_gaps_kept()
    {
        var envelope = new Envelope(Start, Start.AddSeconds(100_000), 100);
        for (var second = 0; second < 100_000; second++)
            envelope.Add(Start.AddSeconds(second), second switch { 12_345 => 9, 54_321 => -9, > 70_000 and < 75_000 => double.NaN, _ => second % 2 });

        var series = envelope.ToSeries("x");

        Assert.InRange(series.Y.Count, 100, 201);
        Assert.Equal(Envelope.Milliseconds(Start.AddSeconds(12_345)), series.X[series.Y.ToList().IndexOf(9)]);
        Assert.Contains(-9, series.Y);
        Assert.Single(series.Y, double.IsNaN);
    }

    [Fact]
    public async Task A_flag_leaves_the_scans_out_and_changes_nothing_else()
    {
        var (_, _, log) = await AnalyzeAsync(Loads("A,B,C,D", 2400), "--no-scans");
        var episodes = File.ReadAllLines(_folder["out/episodes.csv"]);

        Assert.False(File.Exists(_folder["out/scans.csv"]));
        Assert.Contains("Wrote episodes.csv, ", log);
        await AnalyzeAsync(Loads("A,B,C,D", 2400));
        Assert.Equal(2, episodes.Length);
        Assert.Equal(episodes, File.ReadAllLines(_folder["out/episodes.csv"]));
    }

    [Fact]
    public async Task Violations_are_listed_and_counted_for_each_substation()
    {
        var (_, output, _) = await AnalyzeAsync(Loads("A,B,C,D", 2400), "--swing-limit", "20", "--ramp-limit", "50");

        var violations = File.ReadAllLines(_folder["out/violations.csv"]);
        Assert.Equal("start,end,substation,rule,peak_mw,limit_mw,peak_at", violations[0]);
        Assert.Equal(["A", "B", "C"], violations[1..].Select(row => row.Split(',')[2]));
        Assert.Matches(@"^2026-01-15T00:33:20Z,2026-01-15T00:35:24Z,A,swing,3\d\.\d+,20,2026-01-15T00:3[345]:\d\dZ$", violations[1]);
        var substations = File.ReadAllLines(_folder["out/substations.csv"]);
        Assert.Equal("substation,episodes,episode_seconds,max_swing_mw,max_ramp_mw,swing_violations,ramp_violations", substations[0]);
        Assert.Matches(@"^A,1,1\d\d,3[\d.]+,3[\d.]+,1,0$", substations[1]);
        Assert.Matches(@"^D,0,0,5[\d.]+,5[\d.]+,0,0$", substations[4]);
        Assert.Contains("3 violations of the limits", output);
        Assert.Contains("Worst violations", File.ReadAllText(_folder["out/report.html"]));
    }

    /// <summary>Independent noise, and from 2,000 s to 2,120 s a square wave common to the first three substations.</summary>
    private static string Loads(string names, int scans)
    {
        var random = new Random(1);
        var text = new StringBuilder($"timestamp,{names}\n");
        for (var scan = 0; scan < scans; scan++)
        {
            var swing = scan is >= 2000 and < 2120 && scan % 6 < 3 ? 30 : 0;
            var powers = names.Split(',').Select((_, i) => (200 + random.NextDouble() * 6 + (i < 3 ? swing : 0)).ToString("F2", CultureInfo.InvariantCulture));
            text.Append(CultureInfo.InvariantCulture, $"{Start.AddSeconds(scan):O},{string.Join(',', powers)}\n");
        }
        return text.ToString();
    }

    private Task<(int Status, string Output, string Log)> AnalyzeAsync(string input, params string[] options) =>
        Cli.CaptureAsync(["analyze", "-", "--out", _folder["out"], .. options], input);
}
