using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace OpcSyncIndex.Reports;

/// <summary>
/// A recording's scans in a temporary file, at four bytes a value, so that each substation can be read from a place of
/// its own. Time without any good value is closed up to <see cref="LongestGap"/> bad scans.
/// </summary>
public sealed class ScanSpool : IDisposable
{
    /// <summary>In the file, each block has this many scans of one substation, then of the next, and so on.</summary>
    internal const int ScansInBlock = 2048;

    internal const int LongestGap = 10;

    private readonly SafeFileHandle _file;
    private readonly float[] _block;
    private readonly double[] _nothing;
    private DateTime? _lastGood;

    public ScanSpool(int substations, double scanSeconds)
    {
        Substations = substations;
        ScanSeconds = scanSeconds;
        _block = new float[substations * ScansInBlock];
        _nothing = [.. Enumerable.Repeat(double.NaN, substations)];
        var path = Path.GetTempFileName();
        _file = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete);

        // The open file outlives its name, so even a killed run leaves nothing behind.
        File.Delete(path);
    }

    public int Substations { get; }

    public double ScanSeconds { get; }

    public long Count { get; private set; }

    public double Seconds => Count * ScanSeconds;

    /// <summary>Add every scan before any is read.</summary>
    public void Add(DateTime time, ReadOnlySpan<double> powers)
    {
        if (!HasGoodValue(powers))
            return;
        var missed = Math.Round((time - _lastGood)?.TotalSeconds / ScanSeconds ?? 1) - 1;
        for (var scan = 0; scan < Math.Min(missed, LongestGap); scan++)
            Append(_nothing);
        Append(powers);
        _lastGood = time;
    }

    public void Dispose() => _file.Dispose();

    /// <summary>
    /// Reads one substation from a scan to the end of its block, and returns the count. Any thread may.
    /// </summary>
    internal int Read(int substation, long scan, Span<float> values)
    {
        var (block, within) = Math.DivRem(scan, ScansInBlock);
        var wanted = values[..(int)Math.Min(ScansInBlock - within, Count - scan)];
        var place = substation * ScansInBlock + (int)within;
        if (block == Count / ScansInBlock)
        {
            _block.AsSpan(place, wanted.Length).CopyTo(wanted);
            return wanted.Length;
        }

        var bytes = MemoryMarshal.AsBytes(wanted);
        if (RandomAccess.Read(_file, bytes, (block * _block.Length + place) * sizeof(float)) < bytes.Length)
            throw new IOException($"A temporary file in {Path.GetTempPath()} could not be read back.");
        return wanted.Length;
    }

    private static bool HasGoodValue(ReadOnlySpan<double> powers)
    {
        foreach (var power in powers)
        {
            if (double.IsFinite(power))
                return true;
        }
        return false;
    }

    private void Append(ReadOnlySpan<double> powers)
    {
        var (block, within) = Math.DivRem(Count, ScansInBlock);
        for (var substation = 0; substation < powers.Length; substation++)
            _block[substation * ScansInBlock + within] = (float)powers[substation];
        Count++;
        if (within == ScansInBlock - 1)
            RandomAccess.Write(_file, MemoryMarshal.AsBytes(_block.AsSpan()), block * _block.Length * sizeof(float));
    }
}
