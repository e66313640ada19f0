using static System.Buffers.Binary.BinaryPrimitives;

namespace Framewatch.Server.Storage;

/// <summary>A stored summary: for each metric of the row's set, a u32 count and the f32 least, mean and greatest value.</summary>
internal static class SummaryPacking
{
    /// <summary>A row's other columns and its index entries, in bytes.</summary>
    public const int RowOverhead = 150;

    private const int EntryBytes = 16;

    public static byte[] Pack(ReadOnlySpan<Statistics> values)
    {
        var packed = new byte[values.Length * EntryBytes];
        for (var metric = 0; metric < values.Length; metric++)
        {
            var value = values[metric];
            var entry = packed.AsSpan(metric * EntryBytes);
            WriteUInt32LittleEndian(entry, (uint)value.Count);
            WriteSingleLittleEndian(entry[4..], value.Min);
            WriteSingleLittleEndian(entry[8..], value.Count == 0 ? 0 : (float)(value.Sum / value.Count));
            WriteSingleLittleEndian(entry[12..], value.Max);
        }

        return packed;
    }

    public static Statistics Read(ReadOnlySpan<byte> packed, int metric)
    {
        var entry = packed.Slice(metric * EntryBytes, EntryBytes);
        var count = ReadUInt32LittleEndian(entry);
        return new Statistics(
            count, ReadSingleLittleEndian(entry[4..]), (double)ReadSingleLittleEndian(entry[8..]) * count,
            ReadSingleLittleEndian(entry[12..]));
    }
}
