using System.Globalization;
using OpcSyncIndex.Reports;

namespace OpcSyncIndex.Evaluation.Reports;

/// <summary>A table of results, for terminal and report alike, with the figures that only the report shows.</summary>
internal sealed record Section(string Heading, string Note, string[] Header, IReadOnlyList<string[]> Rows)
{
    public IReadOnlyList<(Figure Figure, string Caption)> Figures { get; init; } = [];

    /// <summary>It belongs under the heading before it.</summary>
    public bool IsPart { get; init; }

    /// <summary>An empty cell for a figure with nothing behind it.</summary>
    public static string Cell(double value, string format) =>
        double.IsNaN(value) ? "" : value.ToString(format, CultureInfo.InvariantCulture);

    public void WriteTo(TextWriter text)
    {
        text.WriteLine($"{Heading}{Environment.NewLine}{Note}{Environment.NewLine}");
        if (Rows.Count == 0)
            return;
        TextTable.Write(text, Header, Rows);
        text.WriteLine();
    }

    public void AddTo(ReportDocument page)
    {
        (IsPart ? page.Subheading(Heading) : page.Heading(Heading)).Paragraph(Note);
        if (Rows.Count > 0)
            page.Table(Header, Rows);
        foreach (var (figure, caption) in Figures)
            page.Figure(figure, caption);
    }
}
