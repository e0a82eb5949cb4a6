using Microsoft.AspNetCore.Http;
using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Sources;
using OpcSyncIndex.Engine.Status;
using Prometheus;

namespace OpcSyncIndex.Web.Page;

/// <summary>
/// An overview in Prometheus's text format. Each scrape has a registry of its own, so that what is removed or unknown
/// has no series.
/// </summary>
internal sealed class MetricsRoute
{
    private readonly CollectorRegistry _registry = Metrics.NewCustomRegistry();

    public static async Task WriteAsync(
        Overview overview, IReadOnlyDictionary<string, long> leftOut, HttpResponse response, CancellationToken aborted)
    {
        var metrics = new MetricsRoute();
        metrics.AddService(overview);
        metrics.AddAudit(leftOut);
        metrics.AddSources(overview.Sources);
        metrics.AddGroups(overview.Groups);
        metrics.AddAlarms(overview.Groups);
        response.ContentType = "text/plain; version=0.0.4; charset=utf-8";
        await metrics._registry.CollectAndExportAsTextAsync(response.Body, aborted);
    }

    private static double Bit(bool truth) => truth ? 1 : 0;

    private static double Seconds(DateTime? time) => (time - DateTime.UnixEpoch)?.TotalSeconds ?? double.NaN;

    private static string Word(Enum value) => value.ToString().ToLowerInvariant();

    private void AddService(Overview overview)
    {
        void Of(string name, string help, double value) => Add(name, help, [], [([], value)]);
        Add("build_info", "Always 1.", ["version"], [([overview.Version], 1)]);
        Of("service_level", "The OPC UA ServiceLevel.", overview.ServiceLevel);
        Of("sessions", "Sessions on the OPC UA server.", overview.Sessions);
        Of("resident_memory_bytes", "The process's working set.", Environment.WorkingSet);
        Of("history_failing", "1 while history is not reaching its store.", Bit(overview.HistoryFailure is not null));
        Of("history_buffered_bytes", "History that waits in memory.", overview.HistoryBufferedBytes);
        Of("rejected_certificates", "Certificates in the rejected folder.", overview.RejectedCertificates);
        Add(
            "certificate_expiry_timestamp_seconds",
            "When a certificate expires.",
            ["use", "source"],
            overview.Certificates.Select(one => (new[] { Word(one.Use), one.Source ?? "" }, Seconds(one.Expires))));
        Of(
            "certificate_problem",
            "1 while our server's certificate needs attention, or a revocation list cannot be read.",
            Bit(overview.Certificates.Any(one => one is { Use: CertificateUse.Server, Problem: not null })));
        Add(
            "partner_alive",
            "1 while a redundant instance is heard from.",
            ["partner"],
            overview.Partners.Select(one => (new[] { one.ApplicationUri }, Bit(one.Alive))));
    }

    private void AddAudit(IReadOnlyDictionary<string, long> leftOut) => Add(
        "audit_entries_left_out_total",
        "Audit entries that were only counted, because they came in floods.",
        ["kind"],
        leftOut.Select(kind => (new[] { kind.Key }, (double)kind.Value)));

    private void AddSources(IReadOnlyList<SourceHealth> sources)
    {
        void Of(string name, string help, Func<SourceHealth, double> value) =>
            Add($"source_{name}", help, ["source"], sources.Select(source => (new[] { source.Name }, value(source))));

        Of("connected", "1 while data is arriving.", source => Bit(source.State == ConnectionState.Connected));
        Of("clock_offset_seconds", "How far the source's clock is ahead of ours.", source => source.ClockOffsetSeconds);
        Of("late_samples_total", "Samples that came after their scan had closed.", source => source.LateSamples);
        Of("lost_samples_total", "Samples that a queue dropped.", source => source.LostSamples);
        Of("bad_samples_total", "Samples with bad quality or no number.", source => source.BadSamples);
        Of("time_fallbacks_total", "Samples whose source time was unusable.", source => source.TimeFallbacks);
    }

    private void AddGroups(IReadOnlyList<GroupStatus> groups)
    {
        void Of(string name, string help, Func<GroupStatus, double> value) =>
            Add($"group_{name}", help, ["group"], groups.Select(group => (new[] { group.Name }, value(group))));

        void OfResults(string name, string help, Func<GroupResults, double> value) =>
            Of(name, help, group => group is { Stale: false, Results: { } results } ? value(results) : double.NaN);

        Of("armed", "1 while an episode would raise the alarm.",
            group => Bit(group is { Stale: false, State: DetectorState.Monitoring or DetectorState.Degraded }));
        Of("stale", "1 while the group has no fresh results.", group => Bit(group.Stale));
        Of("results_timestamp_seconds", "The time of the last scan that had results.",
            group => Seconds(group.Results?.Time));
        Of("substations", "Substations in the group.", group => group.Substations);
        Of("good_substations", "Substations in service that were good in the last scan.",
            group => group.GoodSubstations);
        Of("out_of_service_substations", "Substations that are out of service.", group => group.OutOfService.Count);
        Add(
            "substation_out_of_service_until_timestamp_seconds",
            "When a substation that is out of service comes back.",
            ["group", "substation"],
            groups.SelectMany(group =>
                group.OutOfService.Select(outage => (new[] { group.Name, outage.Substation }, Seconds(outage.Until)))));
        Of("scan_delay_seconds", "From the last scan's time to its results.", group => group.ScanDelaySeconds);
        Of("open_episodes", "Episodes that are open.", group => group.OpenEpisodes);
        Of("episode_swing_megawatts", "The present swing of the largest open episode.", group => group.EpisodeSwingMw);
        Of("open_violations", "Violations of the substations' limits that are open.", group => group.OpenViolations);
        OfResults("synchronization_index", "The Synchronization Index.", results => results.SynchronizationIndex);
        OfResults("baseline", "The usual index.", results => results.Baseline);
        OfResults("cusum", "The accumulated excess of the index.", results => results.Cusum);
        OfResults("evidence", "What drives the episode alarm; 1 raises it.", results => results.Evidence);
        OfResults("power_megawatts", "The sum of the good substations.", results => results.AggregatePowerMw);
        OfResults("swing_megawatts", "The sum's peak-to-peak.", results => results.AggregateSwingMw);
        OfResults("reserve_impact_megawatts", "The swing to cover beyond that of independent loads.",
            results => results.ReserveImpactMw);
    }

    private void AddAlarms(IReadOnlyList<GroupStatus> groups)
    {
        void Of(string name, string help, Func<AlarmStatus, bool> isSo)
        {
            var series =
                from status in groups
                from kind in Enum.GetValues<AlarmKind>().Where(kind => kind < AlarmKind.Source)
                let holds = status.Alarms.Any(alarm => alarm.Kind == kind && isSo(alarm))
                select (new[] { status.Name, Word(kind) }, Bit(holds));
            Add($"alarm_{name}", help, ["group", "alarm"], series);
        }

        Of("active", "1 while the alarm is active and enabled.", alarm => alarm.Active);
        Of("unacknowledged", "1 while the alarm waits for an operator.",
            alarm => alarm is { Enabled: true, Acknowledged: false });
        Of("suppressed", "1 while the alarm of a source or of the store tells all that this one does.",
            alarm => alarm is { Active: true, Suppressed: true });
        Of("silenced", "1 while the alarm is shelved or disabled.", alarm => alarm.Shelved || !alarm.Enabled);
    }

    /// <summary>By Prometheus's convention, a name that ends in _total is a counter's.</summary>
    private void Add(string name, string help, string[] labelNames, IEnumerable<(string[] Labels, double Value)> series)
    {
        var factory = Metrics.WithCustomRegistry(_registry);
        var fullName = $"opcsyncindex_{name}";
        var isCounter = name.EndsWith("_total", StringComparison.Ordinal);
        var counter = isCounter ? factory.CreateCounter(fullName, help, labelNames) : null;
        var gauge = isCounter ? null : factory.CreateGauge(fullName, help, labelNames);
        foreach (var (labels, value) in series.Where(one => double.IsFinite(one.Value)))
        {
            counter?.WithLabels(labels).IncTo(value);
            gauge?.WithLabels(labels).Set(value);
        }
    }
}
