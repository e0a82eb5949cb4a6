using OpcSyncIndex.Recordings.Layouts;
using OpcSyncIndex.Recordings.Loads;

namespace OpcSyncIndex.Recordings.Sampling;

/// <summary>
/// Settles which series are the substations. Their values may overturn what their names suggested, and the files are
/// then read again, so that nothing which is left out has a say in the scans. A plain file is read once.
/// </summary>
internal sealed class Reading(List<Export> exports, RecordingOptions options, Findings findings) : IDisposable
{
    private const int MostMendings = 3;

    private int _mendings;

    public List<Export> Exports => exports;

    public List<Channel> Channels { get; private set; } = [];

    /// <summary>The channels that have a good value.</summary>
    public List<Channel> Live => Channels.FindAll(channel => Survey.Channels[channel.Index].Good > 0);

    public SampleStore Samples { get; private set; } = new([], [], options);

    public Survey Survey { get; private set; } = new(0);

    /// <summary>What the last pass noted about single rows.</summary>
    public Findings InRows { get; private set; } = new();

    public void Settle(CancellationToken cancellation)
    {
        if (exports.Count > 1)
            NameScreen.Apply([.. exports.SelectMany(export => export.Layout.Series)]);
        Channels = Sampling.Channels.Choose(exports, options);
        foreach (var export in exports)
            export.Conventions = Conventions.Settle(export.Format, export.Layout, options, findings, cancellation);

        Pass(cancellation);
        if (exports.Count > 1 && !options.KeepLast && Meters.TellApart(exports, Channels, Survey, findings))
            ChooseAgain(cancellation);
        while (_mendings++ < MostMendings && new ValueScreen(Channels, Survey, options).MendValues())
            Pass(cancellation);
        if (options.Columns.Count == 0 && LeaveOutByValues())
            ChooseAgain(cancellation);
    }

    public void Dispose() => Samples.Dispose();

    private bool LeaveOutByValues()
    {
        var others = new ValueScreen(Channels, Survey, options).FindOthers();
        var live = Live;

        // Where one load would be left, or loads may just be ramping, they are all read, and a note says so.
        var left = live.Count - others.Count;
        if (left == 1 || (left == 0 && others.ContainsValue(Quantities.Counter)))
            others.Clear();
        foreach (var channel in Channels.Except(live).Where(_ => live.Count >= 2))
            others[channel] = "a column without a good value";
        foreach (var (channel, reason) in others)
            channel.Series.ForEach(series => series.LeaveOut(reason));
        return others.Count > 0;
    }

    private void ChooseAgain(CancellationToken cancellation)
    {
        var placeholders = Channels.ToDictionary(channel => channel.Series[0], channel => channel.Placeholders);
        Channels = Sampling.Channels.Choose(exports, options);
        Channels.ForEach(channel => channel.Placeholders = placeholders.GetValueOrDefault(channel.Series[0], []));
        Pass(cancellation);
    }

    private void Pass(CancellationToken cancellation)
    {
        Samples.Dispose();
        Samples = new SampleStore(exports, Channels, options);
        InRows = new Findings();
        Survey = Samples.TakeSurvey(InRows, cancellation);
    }
}
