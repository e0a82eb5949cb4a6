using System.Globalization;
using System.Text;

namespace OpcSyncIndex.Tests.Analyze;

/// <summary>The reserve, bands, a single substation and the service's configuration in <c>analyze</c>.</summary>
public sealed class PlannerTests : IDisposable
{
    private static readonly DateTime Start = new(2026, 1, 15, 0, 0, 0, DateTimeKind.Utc);

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(0, 1)]
    [InlineData(1, 0.5)]
    public async Task The_reserve_is_that_of_the_sum_beside_that_of_independent_loads(double sharedPart, double independentPart)
    {
        // Random walks with steps of 1 MW, whose sum moves by 2.576 deviations or less, 99 times in 100.
        var random = new Random(1);
        var levels = new double[4];
        double Step() => random.Next(2) * 2 - 1;
        var recording = Csv("A,B,C,D", 40_000, second =>
        {
            var shared = Step();
            for (var at = 0; at < levels.Length; at++)
                levels[at] += sharedPart * shared + (1 - sharedPart) * Step();
            return [second % 5000 is > 100 and < 150 ? double.NaN : 1000 + levels[0], .. levels.Skip(1).Select((level, at) => 1100 + 90 * at + level)];
        });

        await AnalyzeAsync(recording, "--columns", "A,B,C,D");

        var rows = Rows("reserve.csv");
        Assert.Equal(["5,99", "5,99.9", "60,99", "60,99.9", "600,99", "600,99.9"], rows.Select(row => $"{row[0]},{row[1]}"));
        var minute = Array.ConvertAll(rows[2], Number);
        var independent = 2.576 * Math.Sqrt(4 * 60);
        Assert.Equal(1, minute[2] * independentPart / independent, 0.1);
        Assert.Equal(1, minute[3] / independent, 0.1);
        Assert.Equal(minute[2] - minute[3], minute[4], 1e-5);
    }

    [Fact]
    public async Task A_single_substation_gets_its_limits_and_bands_alone()
    {
        var (status, output, _) = await AnalyzeAsync(Swinging("A,Neighbour"), "--columns", "A", "--band", "InterArea=0.2:0.3:10");

        Assert.Equal(0, status);
        Assert.StartsWith("A is the only substation", output);
        var violation = Assert.Single(Rows("violations.csv"));
        Assert.Equal(["A", "band:InterArea"], violation[2..4]);
        Assert.Equal(16, Number(violation[4]), 1.0);
        Assert.Empty(Rows("reserve.csv"));
        Assert.DoesNotMatch("<h2>Reserve|Neighbour", File.ReadAllText(_folder["out/report.html"]));
    }

    [Fact]
    public async Task The_configuration_gives_each_column_its_limit_and_a_flag_wins()
    {
        var recording = Swinging("North.A,b,South.Z,Stranger");

        var (_, _, log) = await AnalyzeAsync(recording, "--config", Configuration(), "--group", "North", "--to", "2026-01-15T00:08Z");

        Assert.Contains("with no column in the recording: C.", log);
        Assert.Contains("belong to another group: South.Z.", log);
        Assert.Contains("get the group's settings: Stranger.", log);
        Assert.Equal(["A 5", "Stranger 12"], Rows("violations.csv").Select(row => $"{row[2]} {row[5]}").Order());
        Assert.All(Rows("violations.csv"), row => Assert.Equal("2026-01-15T00:07:59Z", row[1]));
        Assert.Contains("Night desk", File.ReadAllText(_folder["out/report.html"]));

        await AnalyzeAsync(recording, "--config", Configuration(), "--group", "North", "--swing-limit", "100");
        Assert.Empty(Rows("violations.csv"));
    }

    [Theory]
    [InlineData("half the scan rate", "--band", "Fast=0.4:0.6")]
    [InlineData("as in InterArea=0.2:0.3:10", "--band", "0.2:0.3")]
    [InlineData("above the lower edge", "--band", "X=0.3:0.2")]
    [InlineData("--group needs --config", "--group", "North")]
    [InlineData("North, South", "--config")]
    [InlineData("No column (A, B)", "--group", "South", "--config")]
    [InlineData("No scan lies between", "--from", "2027-01-01")]
    public async Task A_mistake_is_explained(string expected, params string[] options)
    {
        var (status, _, log) = await AnalyzeAsync(Swinging("A,B"), options[^1] == "--config" ? [.. options, Configuration()] : options);

        Assert.Equal(2, status);
        Assert.Contains(expected, log);
    }

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);

    /// <summary>From the fifth minute on, each swings by 16 MW at 0.25 Hz.</summary>
    private static string Swinging(string names)
    {
        var random = new Random(1);
        double Load(int second, int at) => 100 + 13 * at + random.NextDouble() + (second < 300 ? 0 : 8 * Math.Sin(Math.PI / 2 * (second + at)));
        return Csv(names, 600, second => [.. names.Split(',').Select((_, at) => Load(second, at))]);
    }

    private static string Csv(string names, int scans, Func<int, double[]> loads)
    {
        var text = new StringBuilder($"timestamp,{names}\n");
        for (var scan = 0; scan < scans; scan++)
        {
            var cells = loads(scan).Select(load => double.IsNaN(load) ? "Bad" : load.ToString("F2", CultureInfo.InvariantCulture));
            text.Append(CultureInfo.InvariantCulture, $"{Start.AddSeconds(scan):O},{string.Join(',', cells)}\n");
        }
        return text.ToString();
    }

    private string Configuration() => _folder.Write("config.json", """
        {
          "Sources": [{ "Name": "ems", "Endpoints": ["opc.tcp://127.0.0.1:4840"] }],
          "Groups": [
            { "Name": "North", "SubstationSwingLimitMw": 12, "Substations": [
              { "Name": "A", "Source": "ems", "Node": "ns=2;s=A", "SwingLimitMw": 5, "Contact": "Night desk" },
              { "Name": "B", "Source": "ems", "Node": "ns=2;s=B", "SwingLimitMw": 50, "Scale": 1000 },
              { "Name": "C", "Source": "ems", "Node": "ns=2;s=C" }] },
            { "Name": "South", "Substations": [
              { "Name": "Y", "Source": "ems", "Node": "ns=2;s=Y" }, { "Name": "Z", "Source": "ems", "Node": "ns=2;s=Z" }] }]
        }
        """);

    private List<string[]> Rows(string file) => [.. File.ReadLines(_folder[$"out/{file}"]).Skip(1).Select(row => row.Split(','))];

    private Task<(int Status, string Output, string Log)> AnalyzeAsync(string input, params string[] options) =>
        Cli.CaptureAsync(["analyze", "-", "--out", _folder["out"], .. options], input);
}
