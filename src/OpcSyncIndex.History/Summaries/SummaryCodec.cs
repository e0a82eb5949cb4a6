namespace OpcSyncIndex.History;

/// <summary>
/// A summary's stored form: its count and its Good trace; then, unless all values are Good, its first and last value and
/// its known trace. Times count from the start of the quarter-hour.
/// </summary>
internal static class SummaryCodec
{
    public static byte[] Encode(TagSummary summary, DateTime start)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write7BitEncodedInt(summary.Count);
        WriteTrace(summary.Good);
        if (summary.Good.Count < summary.Count)
        {
            WriteValue(summary.First);
            WriteValue(summary.Last);
            WriteTrace(summary.Known);
        }

        return bytes.ToArray();

        void WriteTrace(Trace trace)
        {
            writer.Write7BitEncodedInt(trace.Count);
            if (trace.Count == 0)
                return;
            writer.Write(trace.Sum);
            writer.Write(trace.Area);
            WriteValue(trace.First);
            WriteValue(trace.Last);
            WriteValue(trace.Lowest);
            WriteValue(trace.Highest);
            writer.Write(trace.IsLowestRepeated);
            writer.Write(trace.IsHighestRepeated);
        }

        void WriteValue(TimedValue value)
        {
            writer.Write7BitEncodedInt64((value.Time - start).Ticks);
            writer.Write((byte)value.Quality);
            writer.Write(value.Number);
        }
    }

    /// <summary>Null if it is damaged.</summary>
    public static TagSummary? Decode(byte[] bytes, DateTime start)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        try
        {
            var summary = new TagSummary { Count = reader.Read7BitEncodedInt(), Good = ReadTrace() };
            var isAllGood = summary.Good.Count == summary.Count;
            summary.First = isAllGood ? summary.Good.First : ReadValue();
            summary.Last = isAllGood ? summary.Good.Last : ReadValue();
            summary.Known = isAllGood ? summary.Good : ReadTrace();
            return summary;
        }
        catch (Exception error) when (error is EndOfStreamException or FormatException or ArgumentOutOfRangeException)
        {
            return null;
        }

        Trace ReadTrace()
        {
            var count = reader.Read7BitEncodedInt();
            if (count == 0)
                return new Trace();
            return new Trace
            {
                Count = count,
                Sum = reader.ReadDouble(),
                Area = reader.ReadDouble(),
                First = ReadValue(),
                Last = ReadValue(),
                Lowest = ReadValue(),
                Highest = ReadValue(),
                IsLowestRepeated = reader.ReadBoolean(),
                IsHighestRepeated = reader.ReadBoolean(),
            };
        }

        TimedValue ReadValue() =>
            new(start.AddTicks(reader.Read7BitEncodedInt64()), (TagQuality)reader.ReadByte(), reader.ReadDouble());
    }
}
