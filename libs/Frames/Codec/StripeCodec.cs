using System.Buffers;
using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using K4os.Compression.LZ4;

namespace Framewatch.Frames;

/// <summary>One stripe's bytes: flags, checksum and the length of its bit planes, then its three streams.</summary>
internal static unsafe class StripeCodec
{
    private const int ChecksumAt = 1;
    private const int BitPlaneBytesAt = ChecksumAt + sizeof(ulong);
    private const int BodyAt = BitPlaneBytesAt + sizeof(int);
    private const int Lz4Flag = 1;
    private const int FieldsFlag = 2;

    /// <summary>How much of a stripe is tried, to see whether LZ4 would pay.</summary>
    private const int Lz4ProbeBytes = 1024;

    public static int MaxBytes(FrameHeader header, int stripe) => BodyAt + Limits.Of(header, stripe).Body + BlockStreams.Slack;

    public static int Pack(FrameHeader header, int stripe, Frame frame, Frame? previous, Span<byte> destination, SimdLevel simd)
    {
        var limits = Limits.Of(header, stripe);
        var body = destination.Slice(BodyAt, limits.Body + BlockStreams.Slack);
        var fields = LooksInterlaced(frame[0], header.Rows(stripe, 0));
        var scratch = ArrayPool<byte>.Shared.Rent(body.Length);
        int length;
        fixed (byte* modes = body, widths = scratch)
        {
            var streams = new BlockStreams(modes, modes + limits.Modes, widths, simd);
            var checksum = new StripeRows(header, stripe, frame, previous, fields ? 2 : 1).Pack(ref streams, simd);
            var (widthsAt, widthBytes) = ((int)(streams.BitPlanes - modes), (int)(streams.Widths - widths));
            scratch.AsSpan(0, widthBytes).CopyTo(body[widthsAt..]);
            length = widthsAt + widthBytes;
            BinaryPrimitives.WriteUInt64LittleEndian(destination[ChecksumAt..], checksum);
            BinaryPrimitives.WriteInt32LittleEndian(destination[BitPlaneBytesAt..], widthsAt - limits.Modes);
        }

        var compressed = TryLz4(body[..length], scratch);
        destination[0] = (byte)((compressed < length ? Lz4Flag : 0) | (fields ? FieldsFlag : 0));
        ArrayPool<byte>.Shared.Return(scratch);
        return BodyAt + compressed;
    }

    public static void Unpack(
        FrameHeader header, int stripe, ReadOnlySpan<byte> source, Frame frame, Frame? previous, SimdLevel simd)
    {
        var limits = Limits.Of(header, stripe);
        if (source.Length <= BodyAt || source[0] > (Lz4Flag | FieldsFlag))
        {
            throw Damaged(stripe);
        }

        // The streams are read from a copy with room for the most that any bytes could ask for, so they need no checks.
        var scratch = ArrayPool<byte>.Shared.Rent(
            limits.Modes + limits.Blocks * (Block.Bytes + BlockStreams.WidthBytes) + BlockStreams.Slack);
        try
        {
            var length = CopyBody(source, scratch.AsSpan(0, limits.Body));
            var bitPlaneBytes = BinaryPrimitives.ReadInt32LittleEndian(source[BitPlaneBytesAt..]);
            if (bitPlaneBytes < 0 || bitPlaneBytes > limits.BitPlanes || limits.Modes + bitPlaneBytes > length)
            {
                throw Damaged(stripe);
            }

            fixed (byte* modes = scratch)
            {
                var widths = modes + limits.Modes + bitPlaneBytes;
                var streams = new BlockStreams(modes, modes + limits.Modes, widths, simd);
                var checksum = new StripeRows(header, stripe, frame, previous, (source[0] & FieldsFlag) != 0 ? 2 : 1)
                    .Unpack(ref streams, simd);
                if (streams.BitPlanes != widths || streams.Widths != modes + length)
                {
                    throw Damaged(stripe);
                }

                if (checksum != BinaryPrimitives.ReadUInt64LittleEndian(source[ChecksumAt..]))
                {
                    throw new CorruptFrameException(
                        $"stripe {stripe} fails its checksum: it is damaged"
                        + (previous is null ? "" : ", or was packed against another frame"));
                }
            }
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(scratch);
        }
    }

    private static CorruptFrameException Damaged(int stripe) => new($"stripe {stripe} of the packed frame is damaged");

    /// <summary>The body's length, or a negative number if it is not valid or does not fit.</summary>
    private static int CopyBody(ReadOnlySpan<byte> stripe, Span<byte> body) => (stripe[0] & Lz4Flag) != 0
        ? LZ4Codec.Decode(stripe[BodyAt..], body)
        : stripe[BodyAt..].TryCopyTo(body) ? stripe.Length - BodyAt : -1;

    /// <summary>
    /// Compresses the body in place if that saves an eighth, and returns its length. LZ4 pays on graphics and stills.
    /// On camera pictures it finds next to nothing and takes longer than all the rest, so a sample is tried first.
    /// </summary>
    private static int TryLz4(Span<byte> body, Span<byte> scratch)
    {
        if (body.Length > 2 * Lz4ProbeBytes && SavingAnEighth(body.Slice(body.Length / 2, Lz4ProbeBytes), scratch) <= 0)
        {
            return body.Length;
        }

        var length = SavingAnEighth(body, scratch);
        if (length <= 0)
        {
            return body.Length;
        }

        scratch[..length].CopyTo(body);
        return length;

        static int SavingAnEighth(ReadOnlySpan<byte> source, Span<byte> target) =>
            LZ4Codec.Encode(source, target[..(source.Length * 7 / 8)]);
    }

    /// <summary>
    /// Whether a row is more like the next but one than like the next. The source's flag cannot say: much that is flagged
    /// as interlaced is film, and the reverse.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool LooksInterlaced(Plane luma, (int First, int Count) rows)
    {
        var (wide, balance) = (luma.RowBytes > luma.Width, 0);
        for (var y = rows.First + 2; y < rows.First + rows.Count; y += 29)
        {
            for (var x = 0; x < luma.Width; x += 29)
            {
                var here = Sample(y, x);
                balance += Branchless.Abs(here - Sample(y - 1, x)) - Branchless.Abs(here - Sample(y - 2, x));
            }
        }

        return balance > 0;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        int Sample(int y, int x) => wide ? ((ushort*)(luma.Data + y * luma.Stride))[x] : luma.Data[y * luma.Stride + x];
    }

    /// <summary>The size of a stripe's modes, and the most that its bit planes can take.</summary>
    private readonly record struct Limits(int Blocks, int Modes, int BitPlanes)
    {
        public int Body => Modes + BitPlanes + Blocks * BlockStreams.WidthBytes;

        public static Limits Of(FrameHeader header, int stripe)
        {
            var blocks = 0;
            var modes = 0;
            var bitPlanes = 0;
            for (var plane = 0; plane < PictureFormat.Planes; plane++)
            {
                var (rows, width) = (header.Rows(stripe, plane).Count, header.Format.PlaneWidth(plane));
                var blocksInRow = Block.CountIn(width * header.Format.BytesPerSample);
                blocks += rows * blocksInRow;
                modes += rows * BlockStreams.ModeBytes(blocksInRow);

                // The width is rounded up to whole groups of eight.
                bitPlanes += rows * ((width + 7) & ~7) * header.Format.BytesPerSample;
            }

            return new Limits(blocks, modes, bitPlanes);
        }
    }
}
