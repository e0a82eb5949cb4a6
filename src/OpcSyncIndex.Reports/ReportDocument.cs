using System.Globalization;
using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace OpcSyncIndex.Reports;

/// <summary>Builds one HTML file that opens offline. Every string given to it is shown as text.</summary>
public sealed partial class ReportDocument(string title)
{
    private readonly StringBuilder _body = new();

    public ReportDocument Heading(string text) => Add($"<h2>{Encode(text)}</h2>");

    public ReportDocument Subheading(string text) => Add($"<h3>{Encode(text)}</h3>");

    public ReportDocument Paragraph(string text) => Add($"<p>{Encode(text)}</p>");

    /// <summary>The one sentence that a hurried reader should take away.</summary>
    public ReportDocument Verdict(string text, bool abnormal) =>
        Add($"<p class=\"verdict{(abnormal ? " abnormal" : "")}\">{Encode(text)}</p>");

    public ReportDocument List(IEnumerable<string> items) => Add($"<ul>{Each("li", items)}</ul>");

    public ReportDocument Facts(IEnumerable<(string Name, string Value)> facts) =>
        Add($"<dl>{string.Concat(facts.Select(fact => $"<dt>{Encode(fact.Name)}</dt><dd>{Encode(fact.Value)}</dd>"))}</dl>");

    /// <summary>Columns of numbers are aligned to the right.</summary>
    public ReportDocument Table(IReadOnlyList<string> header, IEnumerable<IReadOnlyList<string>> rows)
    {
        var all = rows.ToList();
        var classes = header.Select((_, column) => ClassOf([.. all.Select(row => row[column])])).ToList();
        string Row(string tag, IEnumerable<string> cells) =>
            $"<tr>{string.Concat(cells.Select((cell, column) => $"<{tag}{classes[column]}>{Encode(cell)}</{tag}>"))}</tr>\n";
        var head = Row("th", header);
        var body = string.Concat(all.Select(row => Row("td", row)));
        return Add($"<div class=\"scroll\" tabindex=\"0\"><table><thead>{head}</thead><tbody>{body}</tbody></table></div>");
    }

    /// <summary>A row for each item, with those of the columns that are to be shown.</summary>
    public ReportDocument Table<T>(
        IEnumerable<T> items, params (string Title, Func<T, string> Cell, bool IsShown)[] columns)
    {
        var shown = columns.Where(column => column.IsShown).ToList();
        var rows = items.Select(item => shown.ConvertAll(column => column.Cell(item)));
        return Table(shown.ConvertAll(column => column.Title), rows);
    }

    /// <summary>A choice by which the reader keeps one region's rows in the tables that name regions.</summary>
    internal ReportDocument RegionFilter(IEnumerable<string> regions) => Add(
        "<p><label>In the tables that name regions, show <select id=\"region\"><option value=\"\">all regions</option>"
        + $"{Each("option", regions)}</select></label></p>");

    /// <summary>Lines to copy as they are.</summary>
    public ReportDocument Code(IEnumerable<string> lines) => Add($"<pre>{Encode(string.Join('\n', lines))}</pre>");

    // The serializer escapes <, > and &, so no name can end the script element.
    public ReportDocument Figure(Figure figure, string caption) => Add(
        "<figure><div class=\"plot\"></div>"
        + $"<script type=\"application/json\">{JsonSerializer.Serialize(figure, PlotJson.ForFigures)}</script>"
        + $"<figcaption>{Encode(caption)}</figcaption></figure>");

    /// <summary>
    /// A card of bars for shares from 0 to 1, with a button that shows <paramref name="during"/> in the time plots.
    /// </summary>
    internal ReportDocument Shares(string heading, Band during, IEnumerable<(string Name, double Share, bool Marked)> shares)
    {
        var bars = shares.Select(bar => string.Create(CultureInfo.InvariantCulture,
            $"<li class=\"{(bar.Marked ? "abnormal" : "")}\"><span>{Encode(bar.Name)}</span>"
            + $"<i style=\"--share:{bar.Share:0.####}\"></i><span>{bar.Share * 100:0.0} %</span></li>"));
        return Add(string.Create(CultureInfo.InvariantCulture,
            $"<section class=\"card\"><h3>{Encode(heading)}</h3><button data-from=\"{during.From}\" data-to=\"{during.To}\">Show</button>"
            + $"<ol class=\"shares\">{string.Concat(bars)}</ol></section>"));
    }

    public void WriteTo(Stream output)
    {
        string[] scripts = [Script("plotly.js"), Script("plots.js"), Script("report.js")];
        var hashes = scripts.Select(script => $"'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script)))}'");
        var policy = "default-src 'none'; style-src 'unsafe-inline'; img-src data: blob:; "
            + $"script-src {string.Join(' ', hashes)}";
        output.Write(Encoding.UTF8.GetBytes($"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="{policy}">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>{Encode(title)}</title>
            <style>{ReportAssets.Read("style.css")}</style>
            </head>
            <body>
            <header><span>OpcSyncIndex</span><h1>{Encode(title)}</h1></header>
            <main>
            {_body}</main>
            {string.Join('\n', scripts.Select(script => $"<script>{script}</script>"))}
            </body>
            </html>

            """));
    }

    /// <summary>Browsers hash a script after turning its line ends into line feeds.</summary>
    private static string Script(string name) => ReportAssets.Read(name).Replace("\r\n", "\n", StringComparison.Ordinal);

    private static string ClassOf(List<string> column)
    {
        const int LongestUnbroken = 20;
        if (column.TrueForAll(IsNumber))
            return " class=\"number\"";
        return column.Exists(cell => cell.Length > LongestUnbroken) ? " class=\"text\"" : "";
    }

    private static bool IsNumber(string cell) => cell == "" || double.TryParse(cell.Trim('%', '<', '>'), CultureInfo.InvariantCulture, out _);

    /// <summary>
    /// A left-to-right mark keeps a right-to-left name from drawing the figure after it away from its unit.
    /// </summary>
    private static string Encode(string text) =>
        WebUtility.HtmlEncode(RightToLeft().IsMatch(text) ? Amount().Replace(text, "\u200E$0") : text);

    [GeneratedRegex(@"[\u0590-\u08FF]")]
    private static partial Regex RightToLeft();

    [GeneratedRegex(@"\(?[0-9][0-9.]*( MW|%)")]
    private static partial Regex Amount();

    private static string Each(string tag, IEnumerable<string> texts) =>
        string.Concat(texts.Select(text => $"<{tag}>{Encode(text)}</{tag}>"));

    private ReportDocument Add(string html)
    {
        _body.Append(html).Append('\n');
        return this;
    }
}
