using CsCheck;
using Framewatch.Frames;

namespace Framewatch.UnitTests.Codec;

/// <summary>Seeded pictures that reach every prediction and every width of the codec.</summary>
internal static class CodecPictures
{
    private static readonly FramePool Pool = new(spares: 0);

    public static Gen<PictureFormat> Formats { get; } = Gen.Select(
        Gen.OneOf(Gen.Int[1, 9], Gen.Int[1, 270], Gen.Int[5, 8].Select(power => 1 << power)),
        Gen.OneOf(Gen.Int[1, 5], Gen.Int[1, 140], Gen.Int[63, 66]),
        Gen.Enum<ChromaLayout>(),
        Gen.Bool.Select(deep => deep ? 10 : 8),
        Gen.Bool,
        Gen.Enum<Scan>(),
        (width, height, chroma, depth, fullRange, scan) => new PictureFormat(width, height, chroma, depth, fullRange, scan));

    /// <summary>A frame whose samples come from a function of plane, x and y, and whose padding is noise.</summary>
    public static unsafe Frame Paint(PictureFormat format, Func<int, int, int, int> sample, int paddingSeed = 0)
    {
        var frame = Pool.Rent(format);
        var padding = new Random(paddingSeed);
        for (var index = 0; index < PictureFormat.Planes; index++)
        {
            var plane = frame[index];
            padding.NextBytes(new Span<byte>(plane.Data, plane.Stride * plane.Height));
            for (var y = 0; y < plane.Height; y++)
            {
                for (var x = 0; x < plane.Width; x++)
                {
                    var value = sample(index, x, y);
                    BitConverter.GetBytes(value).AsSpan(0, format.BytesPerSample)
                        .CopyTo(plane.Row(y)[(x * format.BytesPerSample)..]);
                }
            }
        }

        return frame;
    }

    /// <summary>
    /// Patches of flat colour, ramps, combs, extremes and noise of any strength; some are shared between the two.
    /// </summary>
    public static (Frame Previous, Frame Current) Pair(PictureFormat format, int seed, int paddingSeed = 0)
    {
        Frame At(int time)
        {
            var noise = new Random(seed + time);
            return Paint(
                format,
                (plane, x, y) =>
                {
                    var patch = (int)((uint)((x / 40 * 31 + y / 9 * 17 + plane + seed) * 0x9E37_79B1) >> 16);
                    return (patch % 7) switch
                    {
                        0 => patch,
                        1 => x * x / 7 + y * (patch % 5) + time,
                        2 => x * y * patch + 3 * time,
                        3 => (y & 1) * 200 + x,
                        4 => noise.Next(2) * ((1 << format.BitDepth) - 1),
                        5 => x * y * patch,
                        _ => 100 + noise.Next(1 << (patch / 7 % 17)),
                    };
                },
                paddingSeed);
        }

        return (At(0), At(1));
    }

    public static byte[] Pack(Frame frame, Frame? previous, SimdLevel? simd = null)
    {
        var buffer = new byte[FrameCodec.MaxPackedBytes(frame.Format)];
        return buffer[..FrameCodec.Pack(frame, previous, buffer, simd)];
    }

    public static byte[] Samples(Frame frame) =>
    [
        .. Enumerable.Range(0, PictureFormat.Planes)
            .SelectMany(plane => Enumerable.Range(0, frame[plane].Height).SelectMany(y => frame[plane].Row(y).ToArray())),
    ];

    public static byte[] Unpack(byte[] payload, Frame? previous, SimdLevel? simd = null)
    {
        var packed = PackedFrame.Parse(payload);
        using var frame = Pool.Rent(packed.Format);
        packed.Unpack(frame, previous, simd);
        return Samples(frame);
    }
}
