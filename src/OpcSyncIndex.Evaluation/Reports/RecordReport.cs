using System.Globalization;
using OpcSyncIndex.Detection;
using OpcSyncIndex.Evaluation.Chance;
using OpcSyncIndex.Recordings;
using OpcSyncIndex.Reports;
using static System.FormattableString;
using static OpcSyncIndex.Evaluation.Reports.Section;

namespace OpcSyncIndex.Evaluation.Reports;

/// <summary>The page and the console text of a <see cref="RecordEvaluation"/>.</summary>
internal sealed class RecordReport(
    Recording recording, GroupSetup setup, RealRun real, FalseAlarms alarms, IReadOnlyList<Sensitivity> sensitivities)
{
    private const double Half = 0.5;
    private const double NineInTen = 0.9;
    private const int MostTags = 10;
    private const int MostCurvePoints = 200;

    private const string Blindness =
        "Sliding cannot measure causes that the sites really share, such as a voltage change "
        + "or one poll that reads them all. Alarms from those are among the recording's own episodes, and come on top.";

    private readonly ChanceRate _rate = alarms.InForce;
    private readonly Advice _advice = Advice.Of(alarms.Rates, setup.Options);

    public required IReadOnlyList<string> Notes { get; init; }

    public required int Seed { get; init; }

    private bool HasBudget => setup.Options.Method == DetectionMethod.Confirmed;

    private bool IsOverBudget => _rate.Exceeds(_rate.Budget);

    private string Members => recording.Names.Count >= TrialGround.Members ? "three" : "two";

    /// <summary>Two significant digits, or all whole ones.</summary>
    public static string Figure(double value) => value >= 100
        ? Cell(value, "0")
        : Cell(double.Parse(value.ToString("G2", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture),
            "0.#########");

    public void WriteText(TextWriter text)
    {
        foreach (var line in (string[])[Verdict(), .. Findings(), "", _advice.Reason, .. _advice.Lines, ""])
            text.WriteLine(line);
        foreach (var section in Sections())
            section.WriteTo(text);
    }

    public void WriteHtml(Stream output)
    {
        var page =
            new ReportDocument($"Evaluation of {Wording.Time(recording.Start)} to {Wording.Time(recording.End)} UTC")
            .Verdict(Verdict(), IsOverBudget);
        foreach (var sentence in Findings())
            page.Paragraph(sentence);
        if (recording.Doubts.Count > 0)
            page.Heading("Check how the columns were read").List(recording.Doubts);
        page.Heading("Settings to use").Paragraph($"{_advice.Reason} The lines go into the group in the configuration.")
            .Code(_advice.Lines);
        foreach (var section in Sections())
            section.AddTo(page);
        page.Heading("The recording").List(Notes.Except(recording.Doubts))
            .Heading("Settings evaluated")
            .Facts([.. SettingFacts.Of(setup, recording.Names), ("Seed", Invariant($"{Seed}"))])
            .WriteTo(output);
    }

    private static Series Exceedances(string name, IEnumerable<double> swings, double days)
    {
        var points = swings.Where(swing => swing > 0).OrderDescending().Index().ToList();
        var drawn = points.FindAll(point => point.Index % (1 + points.Count / MostCurvePoints) == 0);
        var perDay = drawn.ConvertAll(point => (point.Index + 1) / days);
        return new(name, drawn.ConvertAll(point => point.Item), perDay, SeriesStyle.Points);
    }

    private static string[] CellsOf(Sensitivity sensitivity, double share)
    {
        if (sensitivity.Reach(share) is not var (swing, delay))
            return [$"> {Figure(sensitivity.Counts[^1].SwingMw)}", ""];
        return [(swing <= sensitivity.Counts[0].SwingMw ? "< " : "") + Figure(swing), Figure(delay)];
    }

    private string Verdict()
    {
        var rate = $"On these {recording.Names.Count} sites, chance raises {Figure(_rate.PerDay)} alarms a day "
            + $"(at most {Figure(_rate.UpperPerDay)}).";
        var times = Figure(_rate.PerDay / _rate.Budget);
        var excess = IsOverBudget ? $" That is over budget: {times} times the {Figure(_rate.Budget)} a day allowed." : "";
        var usual = sensitivities.First(one => one.Pattern.PeriodSeconds == Pattern.UsualPeriodSeconds);
        return $"{rate}{excess} {Sentence(usual)}";
    }

    private string[] Findings() =>
    [
        string.Join(' ', sensitivities.Where(one => one.Pattern.PeriodSeconds is null).Select(Sentence)),
        $"The recording itself has {Wording.Count(real.Swings.Count, "episode").ToLowerInvariant()} in "
        + $"{Wording.Duration(real.WatchedDays * TimeSpan.SecondsPerDay)} watched, where chance would raise "
        + $"{Expected()}.",
        Blindness,
    ];

    private string Expected() => _rate.Alarms.Count > 0
        ? $"about {Figure(_rate.PerDay * real.WatchedDays)}"
        : $"at most {Figure(_rate.UpperPerDay * real.WatchedDays)} on average";

    private string Sentence(Sensitivity sensitivity)
    {
        string Subject(double swingMw) =>
            $"A {sensitivity.Pattern.Name} of {Figure(swingMw)} MW at each of {Members} sites";

        if (sensitivity.Reach(NineInTen) is var (swing, delay))
        {
            var seconds = Math.Max(delay, setup.Options.ScanSeconds);
            return $"{Subject(swing)} is found nine times in ten, typically within {Figure(seconds)} s.";
        }

        var largest = sensitivity.Counts[^1];
        return $"{Subject(largest.SwingMw)}, the largest tried, is found in {largest.Found} of {largest.Trials} "
            + "trials.";
    }

    private Section[] Sections() =>
        [Rates(), Reaches(), Episodes(), .. _rate.Alarms.Count > 0 ? (Section[])[Tags()] : []];

    private Section Rates()
    {
        var budgets = alarms.Rates.Select(rate => rate.Budget).ToList();
        double[] measured = [.. alarms.Rates.Select(rate => rate.PerDay > 0 ? rate.PerDay : double.NaN)];
        Series[] series =
        [
            new("Measured", budgets, measured, SeriesStyle.Points),
            new("At most", budgets, [.. alarms.Rates.Select(rate => rate.UpperPerDay)], SeriesStyle.Dashed),
            new("The budget", budgets, budgets) { Abnormal = true },
        ];
        var plot = new XyFigure(
            new Axis("FalseAlarmsPerDay", Logarithmic: true), new Axis("Alarms a day", Logarithmic: true), series);
        var echoes = alarms.Echoes is { } count
            ? $" Time in which sites replay the recording's own episodes is left out. It had "
                + $"{Wording.Count(count, "alarm").ToLowerInvariant()}."
            : "";
        return new(
            "False alarms",
            "Each site is slid in time by an amount of its own, so every alarm that remains is chance. 'At most' is "
            + $"the 95% upper bound.{echoes}",
            ["Budget a day", "Slid days", "Alarms", "Alarms a day", "At most", "Note"],
            [
                .. alarms.Rates.Select(rate => (string[])
                [
                    HasBudget ? Cell(rate.Budget, "0.####") : "", Figure(rate.Days), Cell(rate.Alarms.Count, "0"),
                    Figure(rate.PerDay), Figure(rate.UpperPerDay), NoteOn(rate),
                ]),
            ])
        {
            Figures = HasBudget
                ? [(plot, "Chance alarms against the budget. A budget with no alarm has only its bound.")]
                : [],
        };
    }

    private string NoteOn(ChanceRate rate)
    {
        string?[] notes = [rate == _rate ? "in force" : null, rate.Exceeds(rate.Budget) ? "over budget" : null];
        return string.Join(", ", notes.OfType<string>());
    }

    private Section Reaches()
    {
        var curves = sensitivities.Select(one => new Series(
            one.Pattern.Name, [.. one.Counts.Select(count => count.SwingMw)],
            [.. one.Counts.Select(count => 100 * count.Share)], SeriesStyle.Points));
        var plot = new XyFigure(
            new Axis("MW at each site, peak to peak", Logarithmic: true), new Axis("Found (%)", -2, 102), [.. curves]);
        return new(
            "What is found",
            $"Each pattern is added to {Members} sites of a slid copy, {sensitivities[0].Counts[0].Trials} times at "
            + "each size. The MW are from peak to peak at each site, and the delays are medians.",
            ["Pattern", "Half found (MW)", "After (s)", "Nine in ten (MW)", "After (s)"],
            [.. sensitivities.Select(one =>
                (string[])[one.Pattern.Name, .. CellsOf(one, Half), .. CellsOf(one, NineInTen)])])
        {
            Figures = [(plot, "The share of trials in which an episode named at least two of the sites.")],
        };
    }

    private Section Episodes()
    {
        Series[] series =
        [
            Exceedances("In the recording", real.Swings, real.WatchedDays) with { Abnormal = true },
            Exceedances("By chance", _rate.Alarms.Select(alarm => alarm.SwingMw), _rate.Days),
        ];
        var plot = new XyFigure(new Axis("Swing of the summed load (MW)", Logarithmic: true),
            new Axis("Episodes a day", Logarithmic: true), series);
        return new(
            "The recording's episodes beside chance",
            real.Swings.Count > 0
                ? "The largest, with how often chance raises one of that size or more. analyze lists them all."
                : "It has none.",
            ["Swing (MW)", "Kind", "Alarm at (UTC)", "Chance a day", "Substations"],
            [
                .. real.Largest.Select(episode => (string[])
                [
                    Megawatts.Text(episode.SwingMw), episode.Kind?.ToString().ToLowerInvariant() ?? "",
                    Wording.Time(episode.Start),
                    Figure(_rate.PerDayFrom(episode.SwingMw)),
                    Wording.Names([.. episode.Substations.Select(member => member.Name)]),
                ]),
            ])
        {
            Figures = series.Any(one => one.X.Count > 0) ? [(plot, "Episodes a day of at least each size.")] : [],
        };
    }

    private Section Tags() => new(
        "Tags behind the chance alarms",
        "A tag that is named far more often than the others has a habit that looks like an episode. Check its meter, "
        + "or put it in another group than the tags that it is named with.",
        ["Substation", "Named in", "Share of the alarms"],
        [
            .. _rate.Alarms.SelectMany(alarm => alarm.Substations).CountBy(name => name)
                .OrderByDescending(tag => tag.Value).Take(MostTags)
                .Select(tag =>
                    (string[])[tag.Key, Cell(tag.Value, "0"), Cell((double)tag.Value / _rate.Alarms.Count, "0%")]),
        ]);
}
