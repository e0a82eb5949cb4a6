using System.Security.Cryptography.X509Certificates;
using OpcSyncIndex.Engine.Hosting;
using OpcSyncIndex.Engine.Results;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Engine.Sources;
using OpcSyncIndex.Engine.Status;

namespace OpcSyncIndex.Web.Page;

// These records reach Assets/api.js as JSON; its type definitions and docs/page.md mirror them.

internal sealed record Overview(
    DateTime Time,
    string Version,
    string Endpoint,
    int ServiceLevel,
    int Sessions,
    string? HistoryFailure,
    long HistoryBufferedBytes,
    int RejectedCertificates,
    IReadOnlyList<GroupStatus> Groups,
    IReadOnlyList<SourceHealth> Sources,
    IReadOnlyList<CertificateHealth> Certificates,
    IReadOnlyList<PartnerStatus> Partners,
    IReadOnlyList<AlarmStatus> Alarms);

internal sealed record SourceHealth(
    string Name,
    ConnectionState State,
    string? Endpoint,
    string? LastError,
    DateTime? LastErrorTime,
    double ClockOffsetSeconds,
    long LateSamples,
    long LostSamples,
    long BadSamples,
    long TimeFallbacks);

internal enum CertificateUse { Server, Page, Source }

/// <param name="Source">The source's name, for a certificate of that use.</param>
internal sealed record CertificateHealth(CertificateUse Use, string? Source, DateTime? Expires, string? Problem);

/// <param name="Episodes">The open ones, oldest first.</param>
/// <param name="Alarms">Of the sources and the store.</param>
internal sealed record GroupDetail(
    DateTime Time,
    GroupStatus Group,
    IReadOnlyList<TagHealth> Tags,
    IReadOnlyList<EpisodeRow> Episodes,
    IReadOnlyList<AlarmStatus> Alarms,
    IReadOnlyList<BandStatus> Bands);

internal sealed record TagHealth(
    string Substation,
    string Source,
    string Node,
    double PowerMw,
    DateTime? Time,
    string Status,
    string? Problem,
    double Participation,
    bool InEpisode,
    double SwingMw,
    double? SwingLimitMw,
    double RampMw,
    double? RampLimitMw,
    bool InViolation,
    string? Delay,
    string? Contact,
    string? Region);

/// <summary>The service as it is now.</summary>
internal sealed class StatusRoutes(IService service, X509Certificate2? pageCertificate, TimeProvider time)
{
    private static readonly TimeSpan _folderRefresh = TimeSpan.FromSeconds(10);

    private CertificateFolders? _folders;

    private DateTime Now => time.GetUtcNow().UtcDateTime;

    public Overview Overview()
    {
        var status = service.Engine.ReadStatus();
        var sources = service.Engine.Sources;
        var folders = RecentFolders();
        List<CertificateHealth> certificates = [folders.Own];
        if (pageCertificate is not null)
            certificates.Add(HealthOf(CertificateUse.Page, null, pageCertificate.NotAfter));
        foreach (var source in sources)
        {
            if (source.CertificateExpiry is { } expiry)
                certificates.Add(HealthOf(CertificateUse.Source, source.Name, expiry));
        }

        return new Overview(
            Now,
            Product.Version,
            service.Engine.Url,
            status.ServiceLevel,
            status.Sessions,
            service.Engine.Archive.Failure,
            service.Engine.Archive.BufferedBytes,
            folders.Rejected,
            status.Groups,
            [.. sources.Select(HealthOf)],
            certificates,
            status.Partners,
            status.Alarms);
    }

    public GroupDetail Group(string name)
    {
        var reading = service.Engine.ReadGroup(name) ?? throw Query.NoSuchGroup();
        var settings = service.Engine.Settings.Groups.FirstOrDefault(group => group.Name == name)
            ?? throw Query.NoSuchGroup();
        var substations = reading.Substations.Join(
            settings.Substations, result => result.Name, own => own.Name, (result, own) => (Result: result, Own: own));
        var tags = service.Engine.TagsOf(name).Join(
            substations,
            tag => tag.Substation,
            one => one.Own.Name,
            (tag, one) => HealthOf(tag, one.Result, one.Own, settings));
        var outOfService = reading.Status.OutOfService.Select(outage => outage.Substation).ToHashSet();
        tags = tags.Select(tag => outOfService.Contains(tag.Substation)
            ? tag with { InEpisode = false, SwingLimitMw = null, RampLimitMw = null }
            : tag);
        var through = reading.Status.Results?.Time ?? Now;
        var regions = settings.Regions();
        var episodes = reading.Episodes.Select(episode => EpisodeRow.Of(episode, through, backfilled: false, regions));
        return new GroupDetail(Now, reading.Status, [.. tags], [.. episodes], service.Engine.ReadFaultAlarms(), reading.Bands);
    }

    private static TagHealth HealthOf(
        TagStatus tag, SubstationResult result, SubstationSettings own, GroupSettings group) => new(
        tag.Substation,
        tag.Source,
        tag.Node,
        tag.PowerMw,
        tag.Time,
        tag.Status,
        tag.Problem ?? result.Fault ?? ScaleWarning.Of(tag.PowerMw),
        result.Participation,
        result.InEpisode,
        result.SwingMw,
        own.SwingLimitMw ?? group.Detector.SubstationSwingLimitMw,
        result.RampMw,
        own.RampLimitMw ?? group.Detector.SubstationRampLimitMw,
        result.InViolation,
        result.Delay,
        own.Contact,
        own.Region);

    private static SourceHealth HealthOf(SourceStatus source) => new(
        source.Name,
        source.State,
        source.Endpoint,
        source.LastError,
        source.LastErrorTime,
        source.ClockOffset?.TotalSeconds ?? double.NaN,
        source.LateSamples,
        source.LostSamples,
        source.BadSamples,
        source.TimeFallbacks);

    private CertificateHealth HealthOf(CertificateUse use, string? source, DateTime expires)
    {
        var left = expires.ToUniversalTime() - Now;
        string? problem = null;
        if (left < TimeSpan.Zero)
            problem = "It has expired.";
        else if (left < CertificateStatus.WarnBefore)
            problem = "It expires soon.";
        return new(use, source, expires.ToUniversalTime(), problem);
    }

    private CertificateFolders RecentFolders()
    {
        if (_folders is { } known && time.GetElapsedTime(known.ReadAt) < _folderRefresh)
            return known;
        var fresh = ReadFolders();
        _folders = fresh;
        return fresh;
    }

    private CertificateFolders ReadFolders()
    {
        var own = service.ReadCertificates();
        return new(new(CertificateUse.Server, null, own.Expires, own.Problem), own.Rejected, time.GetTimestamp());
    }

    private sealed record CertificateFolders(CertificateHealth Own, int Rejected, long ReadAt);
}
