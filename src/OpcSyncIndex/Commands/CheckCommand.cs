using System.CommandLine;
using OpcSyncIndex.Reports;
using OpcSyncIndex.Scada.Commissioning;
using OpcSyncIndex.Ua.Transport;
using static System.FormattableString;

namespace OpcSyncIndex.Commands;

internal static class CheckCommand
{
    private const double UsualSeconds = 5;
    private const double MostSeconds = 3600;
    private const int FewestScansWatched = 3;

    public static Command Create(Terminal terminal)
    {
        var site = new SiteOptions(terminal);
        var seconds = OptionKinds.Text(
            "--seconds",
            "SECONDS",
            $"How long to watch the tags. {UsualSeconds} by default, or three scans if that is longer.");
        var command = new Command("check", "Connect as the service would, and report on every endpoint and tag.")
        {
            site.Config, seconds,
        };
        command.SetAction(async (parsed, cancellation) =>
        {
            var settings = site.Load(parsed);
            var watch = parsed.GetValue(seconds) is { } text
                ? Numbers.Parse(seconds.Name, text)
                : Math.Max(UsualSeconds, FewestScansWatched * settings.Groups.Max(group => group.Detector.ScanSeconds));
            if (watch is not (> 0 and <= MostSeconds))
                throw new CommandException($"--seconds must be above 0 and at most {MostSeconds}.");
            var certificates = site.CertificatesOf(settings);
            var findings = certificates.Findings();
            foreach (var finding in findings)
                await terminal.Out.WriteLineAsync($"warning: {finding}");

            await terminal.Error.WriteLineAsync(
                Invariant($"The configuration is valid. Watching its tags for {watch} s."));
            foreach (var source in settings.Sources.Where(source => source.ReverseConnect is not null))
                await terminal.Error.WriteLineAsync(SourceArguments.WaitingFor(source));
            var endpoints = settings.Sources
                .SelectMany(source => source.Endpoints.Select(url => (Source: source, Url: EndpointUrl.Parse(url))))
                .ToArray();
            var span = TimeSpan.FromSeconds(watch);
            var reports = await Task.WhenAll(endpoints.Select(endpoint => EndpointCheck.RunAsync(
                settings, endpoint.Source, endpoint.Url, certificates, span, TimeProvider.System, cancellation)));
            foreach (var ((source, url), report) in endpoints.Zip(reports))
                Write(terminal.Out, $"Source {source.Name}, {url}", report);

            var ports = PortCheck.Of(settings);
            if (ports.Failure is { } taken)
                await terminal.Out.WriteLineAsync($"failure: {taken}");
            if (ports.Warning is { } page)
                await terminal.Out.WriteLineAsync($"warning: {page}");

            var failures = reports.SelectMany(FailuresOf).Count() + (ports.Failure is null ? 0 : 1);
            var warnings = findings.Count + reports.SelectMany(WarningsOf).Count() + (ports.Warning is null ? 0 : 1);
            var readiness = ports.IsRunning ? "The service is running" : "Ready to run";
            var verdict = failures == 0 ? readiness : "Not ready";
            await terminal.Out.WriteLineAsync($"{verdict}. Failures: {failures}. Warnings: {warnings}.");
            return failures == 0 ? ExitStatus.Done : ExitStatus.Failed;
        });
        return command;
    }

    private static void Write(TextWriter output, string title, EndpointReport report)
    {
        if (report.Failure is null)
            output.WriteLine($"{title}: connected with {report.Security}, clock offset {Offset(report.ClockOffset)}");
        else
            output.WriteLine($"{title}: no data");

        string[] header = ["Group", "Substation", "Found", "Type", "Quality", "MW", "Unit", "Updates", "Clock offset"];
        if (report.Tags.Count > 0)
            TextTable.Write(output, header, report.Tags.Select(Row));
        foreach (var feeds in report.Tags.GroupBy(tag => $"{tag.Group}/{tag.Substation}").Where(IsWholeSum))
        {
            output.WriteLine(
                Invariant($"{feeds.Key}: its {feeds.Count()} feeds sum to {feeds.Sum(tag => tag.PowerMw):G6} MW."));
        }

        foreach (var failure in FailuresOf(report))
            output.WriteLine($"failure: {failure}");
        foreach (var warning in WarningsOf(report))
            output.WriteLine($"warning: {warning}");
        output.WriteLine();
    }

    private static bool IsWholeSum(IEnumerable<TagReport> tags) =>
        tags.First().Feeds is > 1 and var feeds && tags.Count(tag => !double.IsNaN(tag.PowerMw)) == feeds;

    private static string NameOf(TagReport tag) =>
        tag.Feed is { } feed ? $"{tag.Substation}, feed {feed}" : tag.Substation;

    private static string[] Row(TagReport tag) =>
    [
        tag.Group,
        NameOf(tag),
        tag.IsFound ? "yes" : "no",
        tag.Type is "" ? "-" : tag.Type,
        tag.Quality,
        double.IsNaN(tag.PowerMw) ? "-" : Invariant($"{tag.PowerMw:G6}"),
        tag.Unit ?? "-",
        tag.UpdateInterval is { } interval ? Invariant($"every {interval.TotalSeconds:0.##} s") : "-",
        Offset(tag.ClockOffset),
    ];

    private static string Offset(TimeSpan? offset) =>
        offset is { } known ? Invariant($"{known.TotalSeconds:+0.00;-0.00;0.00} s") : "-";

    private static IEnumerable<string> FailuresOf(EndpointReport report) =>
        report.Failure is { } failure
            ? [failure]
            : report.Tags.Where(tag => tag.Failure is not null)
                .Select(tag => $"{tag.Group}/{NameOf(tag)}: {tag.Failure}");

    private static IEnumerable<string> WarningsOf(EndpointReport report) =>
        report.Warnings.Concat(
            report.Tags.SelectMany(tag => tag.Warnings.Select(warning => $"{tag.Group}/{NameOf(tag)}: {warning}")));
}
