using System.Globalization;

namespace OpcSyncIndex.Ua.Tests.Server;

/// <summary>
/// The examples of Part 13, Annex A, as the OPC Foundation publishes them in AggregateExamples.csv. Each interval is a value and its status:
/// ? for UncertainDataSubNormal, U for Uncertain, and c, i, p and m for the Calculated, Interpolated, Partial and MultipleValues bits. A dash is BadNoData.
/// </summary>
public sealed class AggregateTests : ServerTest
{
    private const string Uneven = "2=10 25=20 28=25 39=30 42=Bad 48=40 52=50 72=60 77=70U 83=70 86=80 90=90";

    private static readonly DateTime _noon = new(2012, 1, 1, 12, 0, 0, DateTimeKind.Utc);

    private static readonly Dictionary<int, (string Values, bool Stepped, bool UncertainIsBad, byte Percent, bool Extrapolates)> _historians = new()
    {
        [1] = ("10=10 20=20 30=30 40=Bad 50=50 60=60 70=70U 80=80 90=90", false, false, 100, false),
        [2] = (Uneven, false, true, 100, true),
        [3] = (Uneven, true, true, 50, false),
        [4] = ("2=1 25=0 28=1 39=1 42=Bad 48=1 52=0 72=0 77=1U 83=1 86=0 90=1", true, true, 100, false),
        [5] = ("2=10 25=20 28=10 39=30 42=Bad 48=30 52=50 72=30 77=70U 83=70 86=80 90=70", false, false, 100, false),
    };

    [Theory]
    [InlineData("Interpolative", 1, "- - 10 15i 20 25i 30 35?i 40?i 45?i 50 55i 60 65?i 70U 75?i 80 85i 90 90?i")]
    [InlineData("Interpolative", 2, "- 11.304i 13.478i 15.652i 17.826i 20 25.909i 28.182i 31.111?i 36.667?i 45i 51.5i 54i 56.5i 59i 62.727?i 67.273?i 76.667i 90 102.5?i")]
    [InlineData("Interpolative", 3, "- 10i 10i 10i 10i 20 25i 25i 30i 30?i 40i 50i 50i 50i 50i 60i 60?i 70i 90 90?i")]
    [InlineData("Interpolative", 5, "- 11.304i 13.478i 15.652i 17.826i 20 13.636i 22.727i 30?i 30?i 40i 47i 42i 37i 32i 54?i 70?i 76.667i 70 70?i")]
    [InlineData("Average", 1, "- - 10c - 20c - 30c - - - 50c - 60c - - - 80c - 90c -")]
    [InlineData("Average", 2, "10c - - - - 22.5c - 30c - 40c 50c - - - 60c - 70c 80c 90c -")]
    [InlineData("Average", 3, "10c - - - - 22.5c - 30c - 40c 50c - - - 60c - 70c 80c 90c -")]
    [InlineData("Average", 5, "10c - - - - 15c - 30c - 30c 50c - - - 30c - 70c 80c 70c -")]
    [InlineData("TimeAverage", 1, "- - 12.5c 17.5c 22.5c 27.5c 32.5?c 37.5?c 42.5?c 47.5?c 52.5c 57.5c 62.5?c 67.5?c 72.5?c 77.5?c 82.5c 87.5c 90?cp -")]
    [InlineData("TimeAverage", 2, "10.652?cp 12.391c 14.565c 16.739c 18.913c 23.682c 27.045c 29.384?c 33.889?c 40?c 49.45c 52.75c 55.25c 57.75c 60.618?c 65?c 70.515?c 83.667c 96.25?cp -")]
    [InlineData("TimeAverage", 3, "10.652?cp 12.391c 14.565c 16.739c 18.913c 23.682c 27.045c 29.384?c 33.889?c 40?c 49.45c 52.75c 55.25c 57.75c 60.618?c 65?c 70.515?c 83.667c 90?cp -")]
    [InlineData("TimeAverage", 5, "10.652?cp 12.391c 14.565c 16.739c 18.913c 13.727c 18.182c 27.091?c 30?c 32?c 47.1c 44.5c 39.5c 34.5c 37.6?c 66.8?c 71.333?c 75.667c 70?cp -")]
    [InlineData("Minimum", 1, "10cp 20c - 50c - 80p -")]
    [InlineData("Minimum", 2, "10cp 20c 30?c 40 60?c 70cp -")]
    [InlineData("Minimum", 3, "10cp 20c 30?c 40 60?c 70cp -")]
    [InlineData("Minimum", 5, "10cp 10c 30?c 30 30c 70cpm -")]
    [InlineData("Maximum", 1, "10cp 30c - 60c - 90cp -")]
    [InlineData("Maximum", 2, "10cp 25c 30?c 50c 60?c 90cp -")]
    [InlineData("Maximum", 3, "10cp 25c 30?c 50c 60?c 90cp -")]
    [InlineData("Maximum", 5, "10cp 20c 30?c 50c 30c 80cp -")]
    [InlineData("Count", 1, "1cp 2c Bad 2c 0?c 2cp -")]
    [InlineData("Count", 2, "1cp 2c 1?c 2c 1?c 3cp -")]
    [InlineData("Count", 3, "1cp 2c 1c 2c 1c 3cp -")]
    [InlineData("Count", 4, "1cp 2c 1?c 2c 1?c 3cp -")]
    [InlineData("Count", 5, "1cp 2c 1?c 2c 1?c 3cp -")]
    public async Task Aggregates_match_the_standards_examples(string aggregate, int historian, string expected)
    {
        var (_, _, uncertainIsBad, percent, extrapolates) = _historians[historian];
        Load(historian);
        var seconds = aggregate is "Minimum" or "Maximum" or "Count" ? 16 : 5;
        var values = await ReadAsync(new ReadProcessedDetails
        {
            StartTime = _noon,
            EndTime = _noon.AddSeconds(100),
            ProcessingInterval = 1000 * seconds,
            AggregateType = [Ua.Server.Aggregates.Offered.Single(id => Plant.Space[id].Name == aggregate)],
            AggregateConfiguration = { TreatUncertainAsBad = uncertainIsBad, PercentDataBad = percent, PercentDataGood = percent, UseSlopedExtrapolation = extrapolates },
        });
        Assert.Equal(expected, string.Join(' ', values.Select(Describe)));
        Assert.Equal(values.Select((_, index) => _noon.AddSeconds(seconds * index)), values.Select(value => value.SourceTimestamp));
    }

    [Fact]
    public async Task Backwards_an_interval_includes_its_later_end()
    {
        Load(1);
        var values = await ReadAsync(new ReadProcessedDetails
        {
            StartTime = _noon.AddSeconds(30),
            EndTime = _noon.AddSeconds(10),
            ProcessingInterval = 10_000,
            AggregateType = [ObjectIds.AggregateFunction_Average],
            AggregateConfiguration = { UseServerCapabilitiesDefaults = true },
        });
        Assert.Equal("30c 20c", string.Join(' ', values.Select(Describe)));
    }

    [Theory]
    [InlineData(false, "25i 20 - 35?i Bad 45?i")]
    [InlineData(true, "25i 20 - 30?i Bad -")]
    public async Task Values_at_given_times_come_in_the_order_asked_and_are_never_good_across_a_gap(bool simpleBounds, string expected)
    {
        Load(1);
        var values = await ReadAsync(new ReadAtTimeDetails { ReqTimes = [.. new[] { 25, 20, 5, 35, 40, 45 }.Select(second => _noon.AddSeconds(second))], UseSimpleBounds = simpleBounds });
        Assert.Equal(expected, string.Join(' ', values.Select(Describe)));
    }

    [Theory]
    [InlineData(0, 80, StatusCode.BadAggregateInvalidInputs)]
    [InlineData(101, 100, StatusCode.BadAggregateInvalidInputs)]
    [InlineData(20, 80, StatusCode.Good)]
    [InlineData(0, 0, StatusCode.Good)]
    public async Task The_percentages_must_go_together_unless_both_are_unset(byte good, byte bad, StatusCode expected)
    {
        Load(1);
        var details = new ReadProcessedDetails
        {
            StartTime = _noon,
            EndTime = _noon.AddSeconds(30),
            AggregateType = [ObjectIds.AggregateFunction_Count],
            AggregateConfiguration = { PercentDataGood = good, PercentDataBad = bad },
        };
        var response = await (await SignIn()).AskAsync(HistoryRead(details, Plant.Power.Id));
        Assert.Equal(expected, response.Results[0].StatusCode);
    }

    private static string Describe(DataValue value)
    {
        (StatusCode Bit, char Letter)[] bits = [(StatusCodeBits.Calculated, 'c'), (StatusCodeBits.Interpolated, 'i'), (StatusCodeBits.Partial, 'p'), (StatusCodeBits.MultipleValues, 'm')];
        var code = value.Status.Code switch { StatusCode.Good => "", StatusCode.UncertainDataSubNormal => "?", StatusCode.Uncertain => "U", StatusCode.BadNoData => "-", var other => other.Name };
        return (value.Value.TryGetNumber(out var number) ? number.ToString("0.###", CultureInfo.InvariantCulture) : "") + code
            + string.Concat(bits.Where(flag => value.Status.HasFlag(flag.Bit)).Select(flag => flag.Letter));
    }

    private void Load(int historian)
    {
        Plant.History.IsStepped = _historians[historian].Stepped;
        foreach (var entry in _historians[historian].Values.Split(' ').Select(entry => entry.Split('=')))
        {
            var status = entry[1] == "Bad" ? StatusCode.Bad : entry[1].EndsWith('U') ? StatusCode.Uncertain : StatusCode.Good;
            Plant.History.Add(_noon.AddSeconds(Number(entry[0])), status.IsBad ? default(Variant) : Number(entry[1].TrimEnd('U')), status);
        }

        static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
    }

    private async Task<DataValue[]> ReadAsync(IStructure details) => Assert.IsType<HistoryData>((await (await SignIn()).AskAsync(HistoryRead(details, Plant.Power.Id))).Results[0].HistoryData).DataValues;
}
