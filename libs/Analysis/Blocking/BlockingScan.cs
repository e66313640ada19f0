using System.Numerics;
using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>
/// Sums lone steps into a profile along each axis, and finds the strongest comb in it, whatever its period and phase.
/// Steps are taken over one pixel, and over two for a grid that a scaler has widened and softened.
/// </summary>
internal sealed unsafe class BlockingScan : Scan, IScan<BlockingScan>
{
    private const int Scales = 2;
    private const int Harmonics = 4;
    private const int SampledRows = 128;
    private const int SampledWindows = 8;
    private const int Window = Region.WindowWidth;

    // A sharp border shows in two samples of the wider step too, which must not count again.
    private const double SharpInWide = 0.8;

    // Above this size even the finer step spans two pixels.
    private const int HdLines = 1440;

    private readonly int finest;
    private readonly Axis across;
    private readonly Axis down;
    private readonly Spectrum spectrum;

    private BlockingScan(FrameWork work)
        : base(work)
    {
        finest = Math.Min(work.Width, work.Height) > HdLines ? 2 : 1;

        // Padded to nearly twice the length, so that no peak falls far between two frequencies.
        spectrum = new Spectrum(
            work.Buffers, (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(work.Width, work.Height) * 3 / 2 + 1));
        across = new Axis(work.Buffers, work.Width / Window * Window, spectrum.Size);
        down = new Axis(work.Buffers, work.Height, spectrum.Size);
    }

    /// <summary>The mean lone step on the grid, in levels; null when the picture is too small to show a grid.</summary>
    public double? Value { get; private set; }

    public static BlockingScan Create(FrameWork work) => new(work);

    [MethodImpl(Kernel.Hot)]
    public override void Run(Stripe stripe)
    {
        var (luma, region, columns) = (Work.Picture.Luma, Work.Region, Work.Width / Window);
        var offsets = stackalloc int[2 * SampledRows];
        for (var y = stripe.Top; y < stripe.Bottom; y += Region.CellSide)
        {
            var (rows, count) = (Math.Min(Region.CellSide, stripe.Bottom - y), 0);
            for (int i = 0, sampled = Math.Min(columns, SampledWindows); i < sampled; i++)
            {
                offsets[count] = (2 * i + 1) * columns / (2 * sampled) * Window;
                count += region.ContainsWindow(offsets[count], y) ? 1 : 0;
            }

            down.Samples.AsSpan(y, rows).Fill(count * Window);
            for (var scale = 0; scale < Scales; scale++)
            {
                new RowStepsKernel(
                    luma.Row(y), luma.Stride, rows, offsets, count, DownStep(scale) * luma.Stride, down.Sums(scale) + y)
                    .Run(Work.Simd);
            }
        }

        var (first, end) = stripe.ShareOf(columns);
        for (var x = first * Window; x < end * Window; x += Window)
        {
            // An odd step takes rows from both fields, and from every height within a block.
            var count = 0;
            for (int y = 0, step = Work.Height / SampledRows | 1; y < Work.Height; y += step)
            {
                offsets[count] = y * luma.Stride;
                count += region.ContainsWindow(x, y) ? 1 : 0;
            }

            across.Samples.AsSpan(x, Window).Fill(count);
            for (var scale = 0; scale < Scales; scale++)
            {
                new ColumnStepsKernel(luma.Row(0) + x, offsets, count, finest << scale, across.Sums(scale) + x).Run(Work.Simd);
            }
        }
    }

    public override void Finish()
    {
        var (alongRows, downColumns) = (0.0, 0.0);
        Value = null;
        for (var scale = 0; scale < Scales; scale++)
        {
            var (width, height) = (across.Load(scale), down.Load(scale));
            if (Math.Min(width, height) < Window)
            {
                return;
            }

            spectrum.Transform(across.Signal, down.Signal);
            alongRows = Math.Max(alongRows, Comb(across.Signal, finest << scale) / width - SharpInWide * alongRows);
            downColumns = Math.Max(downColumns, Comb(down.Signal, DownStep(scale)) / height - SharpInWide * downColumns);
        }

        // Blocks have borders both ways; lines of text and fences have them one way.
        Value = Math.Sqrt(alongRows * downColumns);
    }

    private int DownStep(int scale) => Math.Max(finest, Work.Picture.Fields) << scale;

    /// <summary>The height of the comb that stands out most from the floor, times the profile's length.</summary>
    [MethodImpl(Kernel.Hot)]
    private double Comb(float[] magnitudes, int step)
    {
        var (size, floor) = (spectrum.Size, Floor(magnitudes.AsSpan(0, spectrum.Size / 2)));
        var (best, height) = (0f, 0.0);

        // In quarters of a frequency, so that the fourth harmonic still meets its peak. Periods run from 3.5 to 17 steps.
        for (var quarters = 4 * size / (17 * Math.Min(step, 2 * finest)); quarters <= 8 * size / (7 * step); quarters++)
        {
            var (sum, count) = (0f, 0);
            for (var at = quarters; count < Harmonics && at <= 2 * size; at += quarters, count++)
            {
                sum += magnitudes[(at + 2) >> 2];
            }

            if (sum - 2 * floor * count > best)
            {
                best = sum - 2 * floor * count;
                height = (sum / count - 1.6 * floor) * 4.0 * size / quarters;
            }
        }

        return height;
    }

    /// <summary>The mean magnitude, taken twice so that the peaks count little.</summary>
    [MethodImpl(Kernel.Hot)]
    private static float Floor(ReadOnlySpan<float> magnitudes)
    {
        var mean = float.MaxValue / 2;
        for (var pass = 0; pass < 2; pass++)
        {
            var sum = 0f;
            for (var i = 1; i < magnitudes.Length; i += 4)
            {
                sum += float.MinNative(magnitudes[i], 1.5f * mean);
            }

            mean = sum * 4 / magnitudes.Length;
        }

        return mean;
    }

    /// <summary>The sums along one axis, and how many samples each holds.</summary>
    private sealed class Axis(Buffers buffers, int length, int size)
    {
        private readonly int* sums = buffers.Add<int>(Scales * length);

        public int[] Samples { get; } = new int[length];

        public float[] Signal { get; } = new float[size];

        public int* Sums(int scale) => sums + scale * length;

        /// <summary>Puts the means, less their own mean, into the signal; returns how many positions have one.</summary>
        [MethodImpl(Kernel.Hot)]
        public int Load(int scale)
        {
            Array.Clear(Signal);
            var (total, positions) = (0f, 0);
            for (var i = 0; i < length; i++)
            {
                if (Samples[i] > 0)
                {
                    total += Signal[i] = (float)Sums(scale)[i] / Samples[i];
                    positions++;
                }
            }

            for (var i = 0; i < length; i++)
            {
                Signal[i] -= Samples[i] > 0 ? total / positions : 0;
            }

            return positions;
        }
    }
}
