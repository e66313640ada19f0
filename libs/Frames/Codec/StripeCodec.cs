using System.Buffers;
using System.Buffers.Binary;
using System.IO.Hashing;
using K4os.Compression.LZ4;

namespace Framewatch.Frames;

/// <summary>One stripe: a checksum, then its rows through LZ4.</summary>
internal static class StripeCodec
{
    public static int MaxBytes(FrameHeader header, int stripe) => sizeof(ulong) + LZ4Codec.MaximumOutputSize(RawBytes(header, stripe));

    public static int Pack(FrameHeader header, int stripe, Frame frame, Frame? previous, Span<byte> destination, SimdLevel simd)
    {
        var raw = ArrayPool<byte>.Shared.Rent(RawBytes(header, stripe));
        var length = 0;
        for (var plane = 0; plane < PictureFormat.Planes; plane++)
        {
            var (first, count) = header.Rows(stripe, plane);
            for (var y = first; y < first + count; y++, length += frame[plane].RowBytes)
            {
                frame[plane].Row(y).CopyTo(raw.AsSpan(length));
            }
        }

        BinaryPrimitives.WriteUInt64LittleEndian(destination, XxHash3.HashToUInt64(raw.AsSpan(0, length)));
        var packed = LZ4Codec.Encode(raw.AsSpan(0, length), destination[sizeof(ulong)..]);
        ArrayPool<byte>.Shared.Return(raw);
        return sizeof(ulong) + packed;
    }

    public static void Unpack(FrameHeader header, int stripe, ReadOnlySpan<byte> source, Frame frame, Frame? previous, SimdLevel simd)
    {
        var length = RawBytes(header, stripe);
        var raw = ArrayPool<byte>.Shared.Rent(length);
        if (source.Length <= sizeof(ulong)
            || LZ4Codec.Decode(source[sizeof(ulong)..], raw.AsSpan(0, length)) != length
            || BinaryPrimitives.ReadUInt64LittleEndian(source) != XxHash3.HashToUInt64(raw.AsSpan(0, length)))
        {
            throw new CorruptFrameException($"stripe {stripe} is damaged");
        }

        for (int plane = 0, at = 0; plane < PictureFormat.Planes; plane++)
        {
            var (first, count) = header.Rows(stripe, plane);
            for (var y = first; y < first + count; y++, at += frame[plane].RowBytes)
            {
                raw.AsSpan(at, frame[plane].RowBytes).CopyTo(frame[plane].Row(y));
            }
        }

        ArrayPool<byte>.Shared.Return(raw);
    }

    private static int RawBytes(FrameHeader header, int stripe) =>
        (header.Rows(stripe, 0).Count * header.Format.Width + 2 * header.Rows(stripe, 1).Count * header.Format.PlaneWidth(1)) * header.Format.BytesPerSample;
}
