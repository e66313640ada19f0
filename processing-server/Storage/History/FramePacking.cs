using Framewatch.Protos;
using Framewatch.Server.Model;
using K4os.Compression.LZ4;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Framewatch.Server.Storage;

/// <summary>
/// A segment's frames as stored: a version byte, a count byte, and one LZ4 block. A frame's record is its i64 number,
/// media time and duration in ticks, i64 capture time in microseconds, a state byte, and an f32 for each metric of the
/// row's set, all little-endian. The block holds the first byte of every record, then the second, and so on: the high
/// bytes of numbers hardly change from frame to frame, and so take almost no room.
/// </summary>
internal static class FramePacking
{
    private const byte Version = 1;
    private const int HeaderBytes = 2;
    private const int ValuesAt = 33;

    public static byte[] Pack(IReadOnlyList<StoredFrame> frames)
    {
        Span<byte> record = stackalloc byte[ValuesAt + (sizeof(float) * frames[0].Values.Length)];
        var columns = new byte[record.Length * frames.Count];
        for (var index = 0; index < frames.Count; index++)
        {
            Write(frames[index], record);
            for (var at = 0; at < record.Length; at++)
            {
                columns[(at * frames.Count) + index] = record[at];
            }
        }

        var packed = new byte[HeaderBytes + LZ4Codec.MaximumOutputSize(columns.Length)];
        packed[0] = Version;
        packed[1] = (byte)frames.Count;
        return packed[..(HeaderBytes + LZ4Codec.Encode(columns, packed.AsSpan(HeaderBytes)))];
    }

    /// <summary>Reads frames; <paramref name="places"/> come from <see cref="MetricSets.PlacesAsync"/>.</summary>
    public static StoredFrame[] Unpack(byte[] packed, int[] places)
    {
        var frames = new StoredFrame[packed[1]];
        Span<byte> record = stackalloc byte[ValuesAt + (sizeof(float) * places.Length)];
        var columns = new byte[record.Length * frames.Length];
        if (packed[0] != Version || LZ4Codec.Decode(packed.AsSpan(HeaderBytes), columns) != columns.Length)
        {
            throw new InvalidDataException("A stored segment is damaged, or was written by a newer Framewatch.");
        }

        for (var index = 0; index < frames.Length; index++)
        {
            for (var at = 0; at < record.Length; at++)
            {
                record[at] = columns[(at * frames.Length) + index];
            }

            frames[index] = Read(record, places);
        }

        return frames;
    }

    private static void Write(in StoredFrame frame, Span<byte> record)
    {
        WriteInt64LittleEndian(record, frame.Number);
        WriteInt64LittleEndian(record[8..], frame.Time.Ticks);
        WriteInt64LittleEndian(record[16..], frame.Duration.Ticks);
        WriteInt64LittleEndian(record[24..], Wire.ToMicroseconds(frame.Captured));
        record[32] = StateCode.Of(frame.State);
        for (var metric = 0; metric < frame.Values.Length; metric++)
        {
            WriteSingleLittleEndian(record[(ValuesAt + (sizeof(float) * metric))..], frame.Values[metric]);
        }
    }

    private static StoredFrame Read(ReadOnlySpan<byte> record, int[] places)
    {
        var values = new float[Metrics.All.Count];
        Array.Fill(values, float.NaN);
        for (var stored = 0; stored < places.Length; stored++)
        {
            if (places[stored] >= 0)
            {
                values[places[stored]] = ReadSingleLittleEndian(record[(ValuesAt + (sizeof(float) * stored))..]);
            }
        }

        return new StoredFrame(
            ReadInt64LittleEndian(record),
            TimeSpan.FromTicks(ReadInt64LittleEndian(record[8..])),
            TimeSpan.FromTicks(ReadInt64LittleEndian(record[16..])),
            Wire.FromMicroseconds(ReadInt64LittleEndian(record[24..])),
            StateCode.ToState(record[32]),
            values);
    }
}
