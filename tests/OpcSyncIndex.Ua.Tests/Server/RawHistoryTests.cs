using System.Globalization;

namespace OpcSyncIndex.Ua.Tests.Server;

public sealed class RawHistoryTests : ServerTest
{
    private static readonly DateTime _day = new(2025, 6, 1, 0, 0, 0, DateTimeKind.Utc);

    /// <summary>Part 11, Table 1: start, end, count, and what comes with and without bounds. A missing bound is in brackets, and "+" is a continuation point.</summary>
    [Theory]
    [InlineData("5:00", "5:05", 0, "5:00 5:02 5:03 5:05", "5:00 5:02 5:03")]
    [InlineData("5:01", "5:04", 0, "5:00 5:02 5:03 5:05", "5:02 5:03")]
    [InlineData("5:05", "5:00", 0, "5:05 5:03 5:02 5:00", "5:05 5:03 5:02")]
    [InlineData("5:04", "5:01", 0, "5:05 5:03 5:02 5:00", "5:03 5:02")]
    [InlineData("4:59", "5:05", 0, "[4:59] 5:00 5:02 5:03 5:05", "5:00 5:02 5:03")]
    [InlineData("5:01", "5:07", 0, "5:00 5:02 5:03 5:05 5:06 [5:07]", "5:02 5:03 5:05 5:06")]
    [InlineData("5:00", "5:05", 3, "5:00 5:02 5:03 +", "5:00 5:02 5:03")]
    [InlineData("5:01", "5:04", 3, "5:00 5:02 5:03 +", "5:02 5:03")]
    [InlineData("5:05", "5:00", 3, "5:05 5:03 5:02 +", "5:05 5:03 5:02")]
    [InlineData("5:04", "5:01", 3, "5:05 5:03 5:02 +", "5:03 5:02")]
    [InlineData("4:59", "5:05", 3, "[4:59] 5:00 5:02 +", "5:00 5:02 5:03")]
    [InlineData("5:01", "5:07", 3, "5:00 5:02 5:03 +", "5:02 5:03 5:05 +")]
    [InlineData("5:00", null, 3, "5:00 5:02 5:03", "5:00 5:02 5:03")]
    [InlineData("5:00", null, 6, "5:00 5:02 5:03 5:05 5:06 [5:06:01]", "5:00 5:02 5:03 5:05 5:06")]
    [InlineData("5:07", null, 6, "5:06 [5:06:01]", "GoodNoData")]
    [InlineData(null, "5:06", 3, "5:06 5:05 5:03", "5:06 5:05 5:03")]
    [InlineData(null, "5:06", 6, "5:06 5:05 5:03 5:02 5:00 [4:59:59]", "5:06 5:05 5:03 5:02 5:00")]
    [InlineData(null, "4:48", 6, "5:00 [4:59:59]", "GoodNoData")]
    [InlineData("4:48", "4:48", 0, "[4:48] 5:00", "GoodNoData")]
    [InlineData("4:48", "4:48", 1, "[4:48] +", "GoodNoData")]
    [InlineData("4:48", "4:48", 2, "[4:48] 5:00", "GoodNoData")]
    [InlineData("5:00", "5:00", 0, "5:00 5:02", "5:00")]
    [InlineData("5:00", "5:00", 1, "5:00 +", "5:00")]
    [InlineData("5:01", "5:01", 0, "5:00 5:02", "GoodNoData")]
    [InlineData("5:01", "5:01", 1, "5:00 +", "GoodNoData")]
    public async Task Bounds_are_those_of_the_standards_table(string? start, string? end, uint count, string withBounds, string without)
    {
        Array.ForEach(["5:00", "5:02", "5:03", "5:05", "5:06"], time => Plant.History.Add(At(time), 1d));
        var client = await SignIn();
        Assert.Equal((withBounds, without), (await Times(true), await Times(false)));

        async Task<string> Times(bool bounds)
        {
            var result = (await client.AskAsync(HistoryRead(new ReadRawModifiedDetails { StartTime = At(start), EndTime = At(end), NumValuesPerNode = count, ReturnBounds = bounds }, Plant.Power.Id))).Results[0];
            var times = ValuesOf(result).Select(value => string.Format(
                CultureInfo.InvariantCulture, value.Status == StatusCode.BadBoundNotFound ? "[{0}]" : "{0}", value.SourceTimestamp.ToString(value.SourceTimestamp.Second == 0 ? "H:mm" : "H:mm:ss", CultureInfo.InvariantCulture)));
            return result.StatusCode != StatusCode.Good ? result.StatusCode.Name : string.Join(' ', times) + (result.ContinuationPoint is null ? "" : " +");
        }
    }

    [Theory]
    [InlineData(true, 0, 8192)]
    [InlineData(false, 0, 8192)]
    [InlineData(true, 333, 0)]
    [InlineData(false, 333, 0)]
    public async Task Pages_join_up_to_the_whole_while_values_keep_arriving(bool forward, uint count, uint size)
    {
        Fill(2000);
        var client = await SignIn(change: request => request.MaxResponseMessageSize = size);
        var (early, late) = (_day.AddSeconds(-1), _day.AddSeconds(2000));
        var request = HistoryRead(new ReadRawModifiedDetails { StartTime = forward ? early : late, EndTime = forward ? late : early, NumValuesPerNode = count }, Plant.Power.Id);
        var (values, pages) = (new List<int>(), 0);
        do
        {
            var page = (await client.AskAsync(request)).Results[0];
            values.AddRange(ValuesOf(page).Select(value => (int)(double)value.Value.Value!));
            request.NodesToRead[0].ContinuationPoint = page.ContinuationPoint;
            Plant.History.Add(late.AddSeconds(++pages), -1d);
        }
        while (request.NodesToRead[0].ContinuationPoint is not null);
        Assert.InRange(pages, 5, 7);
        Assert.Equal(forward ? Enumerable.Range(0, 2000) : Enumerable.Range(0, 2000).Reverse(), values);
    }

    [Fact]
    public async Task Every_node_of_a_full_request_gets_a_point_that_is_good_once_and_only_in_its_session()
    {
        Fill(10);
        var client = await SignIn();
        var request = HistoryRead(new ReadRawModifiedDetails { StartTime = _day, EndTime = _day.AddDays(1), NumValuesPerNode = 2 }, [.. Enumerable.Repeat(Plant.Power.Id, 100)]);
        for (var page = 0; page < 2; page++)
        {
            foreach (var (node, result) in request.NodesToRead.Zip((await client.AskAsync(request)).Results))
            {
                Assert.Equal(2d * page, ValuesOf(result)[0].Value.Value);
                node.ContinuationPoint = result.ContinuationPoint;
            }
        }

        await Expect(await SignIn(), StatusCode.BadContinuationPointInvalid);
        request.ReleaseContinuationPoints = true;
        await Expect(client, StatusCode.Good);
        request.ReleaseContinuationPoints = false;
        await Expect(client, StatusCode.BadContinuationPointInvalid);

        async Task Expect(WireClient asking, StatusCode status) => Assert.All((await asking.AskAsync(request)).Results, result => Assert.True(result.StatusCode == status && result.HistoryData is null));
    }

    [Fact]
    public async Task A_read_by_server_stamps_gets_each_value_at_its_one_time()
    {
        var time = _day.AddHours(1);
        Plant.History.Add(time, 1.0, StatusCode.Good);
        var details = new ReadRawModifiedDetails { StartTime = _day, EndTime = _day.AddDays(1) };
        var request = HistoryRead(details, Plant.Power.Id);
        request.TimestampsToReturn = TimestampsToReturn.Server;
        var result = (await (await SignIn()).AskAsync(request)).Results[0];
        var value = Assert.Single(Assert.IsType<HistoryData>(result.HistoryData).DataValues);
        Assert.Equal((default, time), (value.SourceTimestamp, value.ServerTimestamp));
    }

    [Fact]
    public async Task A_bad_node_fails_alone_and_a_bad_request_says_why()
    {
        var client = await SignIn();
        var raw = new ReadRawModifiedDetails { StartTime = _day, EndTime = _day.AddDays(1) };
        Assert.Equal("GoodNoData BadHistoryOperationUnsupported BadNodeIdUnknown", await Statuses(HistoryRead(raw, Plant.Power.Id, Plant.Label.Id, Plant.Id("None"))));
        Assert.Equal("BadHistoryOperationInvalid", await Statuses(HistoryRead(new ReadRawModifiedDetails { StartTime = _day }, Plant.Power.Id)));
        Assert.Equal("BadAggregateNotSupported", await Statuses(HistoryRead(new ReadProcessedDetails { StartTime = _day, EndTime = _day.AddDays(1), AggregateType = [new(2344)] }, Plant.Power.Id)));
        Assert.Equal("BadInvalidArgument", await Statuses(HistoryRead(new ReadProcessedDetails { StartTime = _day, EndTime = _day, AggregateType = [ObjectIds.AggregateFunction_Count] }, Plant.Power.Id)));
        Plant.History.OnRead = () => throw new IOException();
        var request = HistoryRead(raw, Plant.Power.Id);
        Assert.Equal("BadDataUnavailable", await Statuses(request));
        request.TimestampsToReturn = TimestampsToReturn.Neither;
        Assert.Equal(StatusCode.BadTimestampsToReturnInvalid, await client.StatusOfAsync(request));

        async Task<string> Statuses(HistoryReadRequest asked) => string.Join(' ', (await client.AskAsync(asked)).Results.Select(result => result.StatusCode));
    }

    private static DateTime At(string? time) => time is null ? default : _day + TimeSpan.Parse(time, CultureInfo.InvariantCulture);

    private static DataValue[] ValuesOf(HistoryReadResult result) => Assert.IsType<HistoryData>(result.HistoryData).DataValues;

    private void Fill(int count)
    {
        for (var second = 0; second < count; second++)
            Plant.History.Add(_day.AddSeconds(second), (double)second);
    }
}
