using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using OpcSyncIndex.Recordings.Tables;

namespace OpcSyncIndex.Recordings.Sampling;

/// <summary>
/// Sorts samples in little memory: sorted runs go to a temporary file, and are merged as they are read.
/// </summary>
internal sealed class SortedSamples : IDisposable
{
    private const int RunLength = 1 << 18;
    private const int BufferLength = 1 << 10;

    private readonly List<Sample> _lastRun = [];
    private FileStream? _file;
    private int _runs;

    public void Fill(IEnumerable<Sample> samples)
    {
        foreach (var sample in samples)
        {
            if ((long)_runs * RunLength + _lastRun.Count == Limits.UnsortedSamples)
            {
                throw new RecordingException(
                    $"The rows are not in time order, and pass the limit of {Limits.UnsortedSamples / 1_000_000} "
                    + "million "
                    + "samples that are sorted. Sort them by time, or choose fewer substations with --columns.");
            }
            if (_lastRun.Count == RunLength)
                Spill();
            _lastRun.Add(sample with { Order = _lastRun.Count });
        }
        _lastRun.Sort();
    }

    /// <summary>Each in time order. Of samples with one stamp, the one that came first is in the earlier run.</summary>
    public List<IEnumerable<Sample>> Runs() => [.. Enumerable.Range(0, _runs).Select(ReadRun), _lastRun];

    public void Dispose() => _file?.Dispose();

    private void Spill()
    {
        _lastRun.Sort();
        try
        {
            _file ??= InputFile.Temporary();
            _file.Write(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(_lastRun)));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new RecordingException(
                $"The rows are not in time order, and cannot be sorted in {Path.GetTempPath()} ({error.Message}). "
                + "Make room there, or sort them by time.");
        }
        _lastRun.Clear();
        _runs++;
    }

    private IEnumerable<Sample> ReadRun(int run)
    {
        var buffer = new Sample[BufferLength];
        for (var done = 0; done < RunLength; done += BufferLength)
        {
            _file!.Position = ((long)run * RunLength + done) * Unsafe.SizeOf<Sample>();
            _file.ReadExactly(MemoryMarshal.AsBytes(buffer.AsSpan()));
            foreach (var sample in buffer)
                yield return sample;
        }
    }
}
