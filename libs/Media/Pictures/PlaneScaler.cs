using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Framewatch.Frames;
using Plane = Framewatch.Frames.Plane;

namespace Framewatch.Media;

/// <summary>
/// Scales one plane to 8 bits of full range, for viewing. Rows are averaged by area; columns are halved until less than twice
/// the wanted number is left, and then interpolated. libswscale's area filter looks the same, and is far slower.
/// </summary>
internal sealed unsafe class PlaneScaler
{
    private const int One = 256;
    private const int Group = 8;

    // The frame is seldom in this core's cache, and the processor does not foresee that rows are skipped.
    private const int RowsAhead = 6;

    private readonly int height;
    private readonly int halvings;

    // For each group of eight samples: where its 16 source bytes start, each sample's two among them, and the second's weight.
    private readonly (int Start, Vector128<byte> Pairs, Vector128<ushort> Weights)[] groups;

    public PlaneScaler(int sourceWidth, int width, int height)
    {
        this.height = height;
        halvings = BitOperations.Log2((uint)(sourceWidth / width));
        var (step, last) = ((double)sourceWidth / width / (1 << halvings), (sourceWidth >> halvings) - 1);
        groups = new (int, Vector128<byte>, Vector128<ushort>)[(width + Group - 1) / Group];
        for (var x = 0; x < groups.Length * Group; x++)
        {
            var position = Math.Clamp((x + 0.5) * step - 0.5, 0, last);
            var (left, i) = ((int)position, x % Group);
            ref var group = ref groups[x / Group];
            group.Start = i == 0 ? left : group.Start;
            group.Pairs = group.Pairs.WithElement(2 * i, (byte)(left - group.Start))
                .WithElement(2 * i + 1, (byte)(Math.Min(left + 1, last) - group.Start));
            group.Weights = group.Weights.WithElement(i, (ushort)Math.Round((position - left) * One));
        }
    }

    /// <param name="source">Of the width that this was made for.</param>
    /// <param name="range">Which of its values are black and white, or the most saturated.</param>
    /// <param name="target">Its rows must have room for a whole last group of eight.</param>
    /// <param name="stride">The distance between the target's rows.</param>
    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scale(Plane source, SampleRange range, byte* target, int stride)
    {
        var line = stackalloc byte[PictureFormat.MaxSide + 256];
        var weights = stackalloc ushort[source.Height / height + 3];
        var step = (double)source.Height / height;
        for (var y = 0; y < height; y++, target += stride)
        {
            // A box as high as a row of the target, or when enlarging, of the source.
            var top = Math.Max(0, (y + 0.5) * step - Math.Max(1, step) / 2);
            var bottom = Math.Min(source.Height, (y + 0.5) * step + Math.Max(1, step) / 2);
            var first = (int)top;
            var rows = 0;
            var given = 0;
            for (; given < One; given += weights[rows++])
            {
                weights[rows] = (ushort)((int)(Math.Min(1, (first + rows + 1 - top) / (bottom - top)) * One + 0.5) - given);
            }

            Blend(source, first, weights, rows, line);
            for (var halving = 1; halving <= halvings; halving++)
            {
                Halve(line, source.Width >> halving);
            }

            Interpolate(line, range, target);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Blend(Plane source, int first, ushort* weights, int rows, byte* line)
    {
        var wide = source.RowBytes > source.Width;
        for (var x = 0; x < source.Width; x += Vector<byte>.Count)
        {
            Vector<ushort> low = new(One / 2), high = low;
            var from = source.Data + first * source.Stride + (wide ? 2 * x : x);
            for (var row = 0; row < rows; row++, from += source.Stride)
            {
                Cache.Fetch(from + RowsAhead * source.Stride);
                Vector.Widen(Vector.Load(from), out var a, out var b);
                if (wide)
                {
                    a = ToEightBits(Vector.Load((ushort*)from));
                    b = ToEightBits(Vector.Load((ushort*)from + Vector<ushort>.Count));
                }

                low += a * weights[row];
                high += b * weights[row];
            }

            Vector.Narrow(low >> 8, high >> 8).Store(line + x);
        }
    }

    /// <summary>Rounds, since cutting the low bits off U and V would tint the picture green.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<ushort> ToEightBits(Vector<ushort> samples) =>
        (Vector.Min(samples, new Vector<ushort>(1020)) + new Vector<ushort>(2)) >> 2;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Halve(byte* line, int width)
    {
        // Every second sample rounds up, so that the picture gets no brighter.
        Vector<ushort> lowByte = new(0xFF), rounding = Vector.AsVectorUInt16(Vector<uint>.One);
        for (var x = 0; x < width; x += Vector<byte>.Count)
        {
            Vector<ushort> a = Vector.Load((ushort*)line + x), b = Vector.Load((ushort*)line + x + Vector<ushort>.Count);
            Vector.Narrow(((a & lowByte) + (a >> 8) + rounding) >> 1, ((b & lowByte) + (b >> 8) + rounding) >> 1).Store(line + x);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Interpolate(byte* line, SampleRange range, byte* target)
    {
        Vector128<ushort> whole = Vector128.Create((ushort)One), largest = Vector128.Create((ushort)0xFF);
        Vector128<byte> offset = Simd128.All16(range.Offset), gain = Simd128.All16(range.Gain);
        foreach (ref readonly var group in groups.AsSpan())
        {
            var pairs = Simd128.Shuffle8(Simd128.Load(line + group.Start), group.Pairs).AsUInt16();
            var value = (pairs & largest) * (whole - group.Weights) + (pairs >> 8) * group.Weights + (whole >> 1);
            var stretched = Simd128.MultiplyHigh16(Simd128.SubSaturated16(value.AsByte(), offset), gain);
            Simd128.StoreNarrowed(target, Simd128.Min16(stretched, largest.AsByte()));
            target += Group;
        }
    }
}

/// <summary>Stretches a value to full range: (value - offset) times gain, all in 256ths.</summary>
internal readonly record struct SampleRange(int Offset, int Gain)
{
    public static SampleRange Full => new(0, 256);

    /// <summary>16 becomes 0, and 235 becomes 255.</summary>
    public static SampleRange LimitedLuma => new(16 * 256, 298);

    /// <summary>128 stays, and 16 and 240 become 0 and 255.</summary>
    public static SampleRange LimitedChroma => new(3956, 291);
}
