namespace OpcSyncIndex.Engine.Tests.Timing;

public sealed class ReplayTests
{
    private const int Rows = 200;
    private static readonly string[] Names = ["A", "B", "C"];

    /// <summary>The ends of the deliveries fall on each side of the row at which the stamps get too far ahead.</summary>
    public static IEnumerable<object[]> Paces =>
        from rowsInDelivery in (int[])[1, 2, 3, 4, 5, 6, 25]
        from rowsInStepOfB in (int[])[1, 2, 3, 40]
        from copiesStamps in (bool[])[false, true]
        select new object[] { rowsInDelivery, rowsInStepOfB, copiesStamps };

    [Theory]
    [MemberData(nameof(Paces))]
    public void A_replay_that_outruns_its_servers_clock_keeps_every_row(
        int rowsInDelivery, int rowsInStepOfB, bool copiesStamps)
    {
        var world = new World(new() { CopiesStamps = copiesStamps }, periods: [0, 0, 0, 0]).Started(seconds: 20);
        var first = world.Now.AddSeconds(1);
        var rows = Enumerable.Range(0, Rows).Select(row => new double[] { row, row / rowsInStepOfB, row / 2 }).ToList();

        foreach (var delivery in Enumerable.Range(0, Rows).Chunk(rowsInDelivery))
        {
            Array.ForEach(delivery, Give);
            world.Run(World.Step.TotalSeconds);
        }

        world.Run(20);

        var replayed = world.One.North.Live.Where(scan => scan.Time >= first).Take(Rows);
        Assert.Equal(rows, replayed.Select(scan => scan.PowerMw));
        Assert.Equal(0, world.One.Engine.Sources[0].TimeFallbacks);

        void Give(int row)
        {
            foreach (var (name, value) in Names.Zip(rows[row]))
            {
                if (world[name].Changes[^1].Value != value)
                    world.Ems.Set(name, value, first.AddSeconds(row));
            }
        }
    }
}
