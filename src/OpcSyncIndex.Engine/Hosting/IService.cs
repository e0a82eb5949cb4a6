using OpcSyncIndex.Engine.Status;
using OpcSyncIndex.Engine.Users;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Engine.Hosting;

/// <summary>An engine that is running, with what its protocol and its data directory add.</summary>
public interface IService : IAsyncDisposable
{
    SyncEngine Engine { get; }

    UserStore Users { get; }

    /// <summary>The name by which peers know this instance.</summary>
    string ApplicationUri { get; }

    /// <summary>How many audit entries of each kind were only counted, because they came in floods.</summary>
    IReadOnlyDictionary<string, long> AuditEntriesLeftOut { get; }

    /// <summary>It reads the disk.</summary>
    CertificateStatus ReadCertificates();

    /// <summary>Reads an event back from the form in which its protocol had it stored.</summary>
    AlarmEvent Decode(StoredEvent stored);

    /// <summary>The command line that does something for this configuration.</summary>
    string CommandFor(string words);
}
