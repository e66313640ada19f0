using System.Buffers.Binary;
using System.IO.Hashing;

namespace Framewatch.Frames;

/// <summary>The start of a packed frame: its format, and where each stripe ends. See docs/codec.md.</summary>
internal readonly record struct FrameHeader(PictureFormat Format, int StripeRows, bool NeedsPrevious)
{
    public const byte Version = 1;

    private const int ChecksumBytes = 4;
    private const int CheckedFrom = 3 + ChecksumBytes;
    private const int FixedBytes = 16;
    private const int FullRangeFlag = 1;
    private const int PreviousFlag = 2;

    private static ReadOnlySpan<byte> Magic => "FW"u8;

    public int Stripes => (Format.Height + StripeRows - 1) / StripeRows;

    public int Bytes => FixedBytes + Stripes * sizeof(int);

    public static void SetStripeEnd(Span<byte> payload, int stripe, int end) =>
        BinaryPrimitives.WriteInt32LittleEndian(payload[(FixedBytes + stripe * sizeof(int))..], end);

    /// <summary>Reads and checks a header, so that every stripe's range lies inside the payload.</summary>
    public static FrameHeader Read(ReadOnlySpan<byte> payload)
    {
        if (payload.Length < FixedBytes || !payload.StartsWith(Magic))
        {
            throw new CorruptFrameException("the data is not a packed frame");
        }

        if (payload[2] != Version)
        {
            throw new CorruptFrameException(
                $"the frame is packed in format {payload[2]}, and this release reads format {Version}; upgrade the receiver");
        }

        var format = new PictureFormat(
            BinaryPrimitives.ReadUInt16LittleEndian(payload[8..]),
            BinaryPrimitives.ReadUInt16LittleEndian(payload[10..]),
            (ChromaLayout)payload[12],
            payload[13],
            (payload[7] & FullRangeFlag) != 0,
            (Scan)payload[14]);
        if (format.Problem() is { } problem)
        {
            throw new CorruptFrameException(problem);
        }

        var header = new FrameHeader(format, payload[15], (payload[7] & PreviousFlag) != 0);
        if (header.StripeRows is not (16 or 32 or 64 or 128)
            || payload[7] > (FullRangeFlag | PreviousFlag)
            || payload.Length < header.Bytes
            || BinaryPrimitives.ReadUInt32LittleEndian(payload[3..]) != header.Checksum(payload))
        {
            throw new CorruptFrameException("the packed frame's header is damaged");
        }

        for (var stripe = 0; stripe < header.Stripes; stripe++)
        {
            if (StripeEnd(payload, stripe) <= header.StripeStart(payload, stripe))
            {
                throw new CorruptFrameException("the packed frame's stripes are out of order");
            }
        }

        var length = StripeEnd(payload, header.Stripes - 1);
        return length == payload.Length
            ? header
            : throw new CorruptFrameException($"the packed frame has {payload.Length} bytes where its header says {length}");
    }

    /// <summary>Completes a header whose stripe ends have been set.</summary>
    public void Write(Span<byte> payload)
    {
        Magic.CopyTo(payload);
        payload[2] = Version;
        payload[7] = (byte)((Format.FullRange ? FullRangeFlag : 0) | (NeedsPrevious ? PreviousFlag : 0));
        BinaryPrimitives.WriteUInt16LittleEndian(payload[8..], (ushort)Format.Width);
        BinaryPrimitives.WriteUInt16LittleEndian(payload[10..], (ushort)Format.Height);
        payload[12] = (byte)Format.Chroma;
        payload[13] = (byte)Format.BitDepth;
        payload[14] = (byte)Format.Scan;
        payload[15] = (byte)StripeRows;
        BinaryPrimitives.WriteUInt32LittleEndian(payload[3..], Checksum(payload));
    }

    /// <summary>The rows of one plane that a stripe holds.</summary>
    public (int First, int Count) Rows(int stripe, int plane)
    {
        var rows = plane > 0 && Format.Chroma == ChromaLayout.Yuv420 ? StripeRows / 2 : StripeRows;
        return (stripe * rows, Math.Min(rows, Format.PlaneHeight(plane) - stripe * rows));
    }

    public ReadOnlySpan<byte> Stripe(ReadOnlySpan<byte> payload, int stripe) =>
        payload[StripeStart(payload, stripe)..StripeEnd(payload, stripe)];

    private static int StripeEnd(ReadOnlySpan<byte> payload, int stripe) =>
        BinaryPrimitives.ReadInt32LittleEndian(payload[(FixedBytes + stripe * sizeof(int))..]);

    private int StripeStart(ReadOnlySpan<byte> payload, int stripe) => stripe == 0 ? Bytes : StripeEnd(payload, stripe - 1);

    private uint Checksum(ReadOnlySpan<byte> payload) => (uint)XxHash3.HashToUInt64(payload[CheckedFrom..Bytes]);
}
