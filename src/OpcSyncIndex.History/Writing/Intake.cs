using System.Data.Common;
using System.Globalization;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.Logging;

namespace OpcSyncIndex.History;

/// <summary>Writes batches to the store. A record that it refuses is set aside, so that it holds up no other.</summary>
/// <param name="local">Keeps what is set aside.</param>
/// <param name="written">Hears of each batch that the store has taken.</param>
internal sealed class Intake(
    IHistoryStore store, SqliteStore local, Action<Batch> written, TimeProvider time, ILogger logger)
{
    private const int MostSetAside = 10_000;
    private const int SqliteTooBig = 18;
    private const int SqliteConstraint = 19;
    private static readonly TimeSpan ReportEvery = TimeSpan.FromMinutes(1);

    private int? _kept;
    private long _refused;
    private long? _reportedAt;

    public void Write(Batch batch) => Write(batch, () => batch);

    /// <param name="newest">Gives the latest records that are waiting, if the store refuses the batch.</param>
    /// <exception cref="IOException">The store fails, or takes no record at all.</exception>
    public void Write(Batch batch, Func<Batch> newest)
    {
        if (TryWrite(batch) is not { } refusal)
            return;

        // Only a store that takes other records shows that the fault is in these.
        if (!newest().NewestOfEachSeries().Any(probe => TryWrite(probe) is null))
            throw new IOException(refusal.Message, refusal);
        Sift(batch, refusal);
    }

    /// <summary>Keeps bytes that cannot be stored, for someone to look into.</summary>
    public void SetAside(byte[] bytes, string reason)
    {
        _kept ??= local.ReadStateKeys().Count(state => state.Kind == StateKind.SetAside);
        if (_kept < MostSetAside)
        {
            var key = string.Create(CultureInfo.InvariantCulture, $"{time.GetUtcNow():u} {_kept}");
            local.WriteStates([new StoredState(StateKind.SetAside, key, bytes)]);
            _kept++;
        }

        _refused++;
        if (_reportedAt is { } last && time.GetElapsedTime(last) < ReportEvery)
            return;
        _reportedAt = time.GetTimestamp();
        logger.SetAside(local.File, _refused, reason);
    }

    /// <summary>Whether a failure lies in the data, and not in the connection, the rights or the disk.</summary>
    private static bool IsRefusal(Exception error) => error switch
    {
        IOException { InnerException: SqliteException cause } =>
            cause.SqliteErrorCode is SqliteTooBig or SqliteConstraint,

        // Data exception, integrity violation, limit exceeded, a trigger's exception, an impossible partition.
        IOException { InnerException: DbException { SqlState: [_, _, ..] state } } =>
            state[..2] is "22" or "23" or "54" or "P0" || state == "42P17",
        IOException cause => cause.InnerException is System.Text.Json.JsonException,
        _ => error is ArgumentException or FormatException or OverflowException,
    };

    private Exception? TryWrite(Batch batch)
    {
        try
        {
            store.Write(batch);
            written(batch);
            return null;
        }
        catch (Exception error) when (IsRefusal(error))
        {
            return error;
        }
    }

    /// <summary>Halves a refused batch until the records at fault stand alone.</summary>
    private void Sift(Batch refused, Exception refusal)
    {
        if (refused.Count == 1)
        {
            SetAside(refused.ToBytes(), refusal.Message);
            return;
        }

        foreach (var half in refused.Halves())
        {
            if (TryWrite(half) is { } again)
                Sift(half, again);
        }
    }
}
