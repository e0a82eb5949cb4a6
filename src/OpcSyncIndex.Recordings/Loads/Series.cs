using OpcSyncIndex.Recordings.Cells;
using OpcSyncIndex.Recordings.Sampling;

namespace OpcSyncIndex.Recordings.Loads;

/// <summary>A column of a wide file or a tag of a long one, with what has been decided about it so far.</summary>
internal sealed class Series
{
    /// <param name="label">All that the file calls it, unit included.</param>
    /// <param name="source">Where the label stands, as in "the header".</param>
    public Series(string label, string source)
    {
        Label = label;
        Name = label;
        Measure = new Measure(label);
        Unit = Measure.Unit;
        UnitSource = source;
        UnitIsDoubtful = Measure.UnitIsDoubtful;
        LeaveOutIfOther(Measure);
    }

    public string Label { get; }

    /// <summary>The substation's name in the results.</summary>
    public string Name { get; set; }

    public Measure Measure { get; private set; }

    /// <summary>Its last letter is one of an alphabet of names, as in "Hall (A)", and no unit.</summary>
    public bool EndsInLabel { get; private set; }

    /// <summary>The column of its values.</summary>
    public int Column { get; init; }

    /// <summary>What a long file's rows call it.</summary>
    public string Key { get; init; } = "";

    public PowerUnit? Unit { get; private set; }

    public string UnitSource { get; private set; }

    public bool UnitIsDoubtful { get; private set; }

    /// <summary>What it is, if not a load.</summary>
    public string? LeftOut { get; private set; }

    /// <summary>It is so plainly no load that a pattern in --columns passes it by.</summary>
    public bool IsPlainlyOther { get; private set; }

    /// <summary>
    /// Its first cells are whole numbers without a decimal mark, and those of its neighbours are not.
    /// </summary>
    public bool IsAloneInWholeNumbers { get; set; }

    /// <summary>Null unless it is read.</summary>
    public Channel? Channel { get; set; }

    public bool IsLoad => LeftOut is null;

    public bool IsActive => IsLoad && (Measure.IsActive || Unit is not null);

    public void LeaveOut(string reason, bool plainly = false)
    {
        LeftOut ??= reason;
        IsPlainlyOther |= plainly;
    }

    /// <summary>
    /// Takes what a unit, a description or a title says. A weak source yields to any unit known so far.
    /// </summary>
    public void Learn(string text, string source, bool isWeak = false)
    {
        var isUnit = Units.IsKnown(text);
        var measure = new Measure(isUnit ? $"[{text}]" : text);
        if (measure.Unit is not null && !measure.UnitIsDoubtful && (Unit is null || UnitIsDoubtful || !isWeak))
            SetUnit(measure.Unit, source);
        if (isUnit && measure.MayBeAmperes)
            LeaveOut("current in A, not active power", plainly: true);
        else if (isUnit || Unit is null || measure.Other == Quantities.Reactive)
            LeaveOutIfOther(measure);
    }

    /// <summary>Takes back what the letter at this place in the label seemed to say.</summary>
    public void TakeLetterAsLabel(int place)
    {
        var lettered = Measure;
        Measure = new Measure($"{Label[..place]}label{(int)Label[place]}{Label[(place + 1)..]}");
        EndsInLabel = true;
        if (Unit == lettered.Unit && Unit != Measure.Unit)
            SetUnit(Measure.Unit, UnitSource);
        if (LeftOut == ReasonIn(lettered) && Measure.Other is null)
        {
            LeftOut = null;
            IsPlainlyOther = false;
        }
    }

    public void SetUnit(PowerUnit? unit, string source = "")
    {
        Unit = unit;
        UnitSource = source;
        UnitIsDoubtful = false;
    }

    private static string? ReasonIn(Measure measure) =>
        measure.OtherUnit is { } unit ? $"{measure.Other} ({unit} is not active power)" : measure.Other;

    private void LeaveOutIfOther(Measure measure)
    {
        if (ReasonIn(measure) is { } reason)
            LeaveOut(reason, plainly: measure.OtherUnit is not null);
    }
}
