using OpcSyncIndex.Reports;

namespace OpcSyncIndex.Evaluation.Chance;

/// <summary>The scans of the spool in which each substation took part in one of the recording's own episodes.</summary>
internal sealed class EpisodeStretches(ScanSpool spool)
{
    private readonly List<(long First, long End)>[] _stretches =
        [.. Enumerable.Range(0, spool.Substations).Select(_ => new List<(long, long)>())];

    /// <summary>
    /// The share of a slid copy in which both substations of a pair are outside their stretches, over all pairs.
    /// </summary>
    public double ClearShare
    {
        get
        {
            var shares = Array.ConvertAll(
                _stretches,
                all => 1 - (double)all.Sum(one => Math.Min(one.End, spool.Count) - one.First) / spool.Count);
            var ofPairs = Math.Pow(shares.Sum(), 2) - shares.Sum(share => share * share);
            return ofPairs / (shares.Length * (shares.Length - 1));
        }
    }

    /// <summary>Stretches come in the order of their ends. Those that overlap are joined.</summary>
    public void Add(int substation, long first, long end)
    {
        var stretches = _stretches[substation];
        while (stretches is [.., var last] && last.End >= first)
        {
            first = Math.Min(first, last.First);
            stretches.RemoveAt(stretches.Count - 1);
        }
        stretches.Add((first, end));
    }

    /// <summary>Whether one of a substation's stretches has any of so many scans from this one on.</summary>
    public bool Touches(int substation, long scan, long scans = 1) =>
        _stretches[substation].Exists(stretch => stretch.First < scan + scans && scan < stretch.End);
}
