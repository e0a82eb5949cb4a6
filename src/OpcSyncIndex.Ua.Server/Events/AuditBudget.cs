using System.Net;
using Microsoft.Extensions.Logging;

namespace OpcSyncIndex.Ua.Server;

/// <summary>The kinds of audit entry that a peer can cause at will.</summary>
internal enum AuditKind
{
    /// <summary>A connection that ended before it showed a certificate.</summary>
    Noise,
    RefusedCertificate,
    RefusedSession,
    RefusedAction,
    Session,
}

/// <summary>
/// Keeps floods out of the audit trail. Each kind of entry from each address has a budget of its own, so that noise
/// cannot hide a wrong password, nor one peer another. What is left out is counted. Used under the server's lock.
/// </summary>
internal sealed class AuditBudget(TimeProvider time, ILogger logger)
{
    /// <summary>Budgets in use at one time. Past it, further addresses share one for each kind.</summary>
    public const int MostBudgets = 100;

    private static readonly TimeSpan Span = TimeSpan.FromMinutes(1);

    private readonly Dictionary<(AuditKind Kind, IPAddress? From), Spending> _spent = [];
    private readonly long[] _leftOut = new long[Enum.GetValues<AuditKind>().Length];
    private long _summarized;

    /// <summary>The entries of each kind that were left out since the start.</summary>
    public Dictionary<string, long> LeftOut =>
        Enum.GetValues<AuditKind>().ToDictionary(kind => kind.ToString(), kind => _leftOut[(int)kind]);

    public bool TryTake(AuditKind kind, IPAddress from)
    {
        var hasOwn = _spent.Count < MostBudgets || _spent.ContainsKey((kind, from));
        var key = (kind, hasOwn ? from : null);
        if (!_spent.TryGetValue(key, out var spending))
            _spent[key] = spending = new Spending(time.GetTimestamp());
        spending.Asked++;
        if (spending.Asked <= EntriesInSpan(kind))
            return true;
        _leftOut[(int)kind]++;
        return false;
    }

    /// <summary>Ends the spans that are over, or all, and says how much each left out.</summary>
    public void Summarize(bool endsAll = false)
    {
        foreach (var ((kind, from), spending) in _spent)
        {
            if (!endsAll && time.GetElapsedTime(spending.Since) < Span)
                continue;
            _spent.Remove((kind, from));
            var omitted = spending.Asked - EntriesInSpan(kind);
            if (omitted <= 0)
                continue;
            _summarized += omitted;
            logger.AuditSummarized(omitted, kind, from?.ToString() ?? "other addresses", _summarized);
        }
    }

    private static int EntriesInSpan(AuditKind kind) => kind switch
    {
        AuditKind.Noise => 10,
        AuditKind.Session => 200,
        _ => 50,
    };

    private sealed record Spending(long Since)
    {
        public long Asked { get; set; }
    }
}
