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

    // For each stripe and scale: the sums of the even columns, then those of the odd ones.
    private readonly ushort* columnSums;

    private BlockingScan(FrameWork work)
        : base(work)
    {
        finest = Math.Min(work.Width, work.Height) > HdLines ? 2 : 1;

        // Padded to nearly twice the length, so that no peak falls far between two frequencies.
        var longest = Math.Max(Window, Math.Max(work.Width, work.Height));
        spectrum = new Spectrum(work.Buffers, (int)BitOperations.RoundUpToPowerOf2((uint)longest * 3 / 2 + 1));
        across = new Axis(work.Buffers, work.Width / Window * Window, spectrum.Size);
        down = new Axis(work.Buffers, work.Height, spectrum.Size);
        columnSums = work.Buffers.Add<ushort>(work.Stripes * Scales * across.Samples.Length);
    }

    /// <summary>The mean lone step on the grid, in levels; null when the picture is too small to show a grid.</summary>
    public double? Value { get; private set; }

    /// <summary>An odd step takes rows from both fields, and from every height within a block.</summary>
    private int RowStep => Work.Height / SampledRows | 1;

    public static BlockingScan Create(FrameWork work) => new(work);

    [MethodImpl(Kernel.Hot)]
    public override void Run(Stripe stripe)
    {
        var (luma, region, columns) = (Work.Picture.Luma, Work.Region, Work.Width / Window);
        var offsets = stackalloc int[SampledWindows];
        for (var y = stripe.Top; y < stripe.Bottom; y += Region.CellSide)
        {
            var (rows, count) = (Math.Min(Region.CellSide, stripe.Bottom - y), 0);
            for (int i = 0, sampled = Math.Min(columns, SampledWindows); i < sampled; i++)
            {
                offsets[count] = (2 * i + 1) * columns / (2 * sampled) * Window;
                count += (int)(region.Windows(y) >> (offsets[count] / Window) & 1);
            }

            down.Samples.AsSpan(y, rows).Fill(count * Window);
            for (var scale = 0; scale < Scales; scale++)
            {
                new RowStepsKernel(
                    luma.Row(y), luma.Stride, rows, offsets, count, DownStep(scale) * luma.Stride, down.Sums(scale) + y)
                    .Run(Work.Simd);
            }
        }

        var width = columns * Window;
        var sums = columnSums + stripe.Index * Scales * width;
        new Span<ushort>(sums, Scales * width).Clear();
        for (var y = Kernel.RoundUp(stripe.Top, RowStep); y < stripe.Bottom; y += RowStep)
        {
            for (var scale = 0; scale < Scales; scale++)
            {
                var even = sums + scale * width;
                new ColumnStepsKernel(luma.Row(y), region.Windows(y), finest << scale, even, even + width / 2).Run(Work.Simd);
            }
        }
    }

    public override void Finish()
    {
        AddStripes();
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

    [MethodImpl(Kernel.Hot)]
    private void AddStripes()
    {
        var (width, step) = (across.Samples.Length, Vector<ushort>.Count);
        for (var stripe = 1; stripe < Work.Stripes; stripe++)
        {
            var more = columnSums + stripe * Scales * width;
            for (var i = 0; i < Scales * width; i += step)
            {
                (Vector.Load(columnSums + i) + Vector.Load(more + i)).Store(columnSums + i);
            }
        }

        for (var scale = 0; scale < Scales; scale++)
        {
            ushort* even = columnSums + scale * width, odd = even + width / 2;
            for (int* sum = across.Sums(scale), end = sum + width; sum < end; sum += 2)
            {
                (sum[0], sum[1]) = (*even++, *odd++);
            }
        }

        Span<int> rows = stackalloc int[width / Window];
        for (var y = 0; y < Work.Height; y += RowStep)
        {
            var windows = Work.Region.Windows(y);
            for (var window = 0; window < rows.Length; window++)
            {
                rows[window] += (int)(windows >> window & 1);
            }
        }

        for (var window = 0; window < rows.Length; window++)
        {
            across.Samples.AsSpan(window * Window, Window).Fill(rows[window]);
        }
    }

    private int DownStep(int scale) => Math.Max(finest, Work.Picture.Fields) << scale;

    /// <summary>The height of the comb that stands out most from the floor, times the profile's length.</summary>
    [MethodImpl(Kernel.Hot)]
    private double Comb(float[] magnitudes, int step)
    {
        var (size, floor) = (spectrum.Size, Floor(magnitudes.AsSpan(0, spectrum.Size / 2)));
        var (best, height) = (0f, 0.0);

        // In quarters of a frequency, so that the fourth harmonic still meets its peak. Periods run from 3.5 to 17 steps.
        var (quarters, last) = (4 * size / (17 * Math.Min(step, 2 * finest)), 8 * size / (7 * step));
        for (var count = Harmonics; count > 0; count--)
        {
            // As many harmonics as lie below half the size.
            var noise = 2 * floor * count;
            for (var end = Math.Min(last, 2 * size / count); quarters <= end; quarters++)
            {
                var sum = magnitudes[(quarters + 2) >> 2];
                sum += count > 1 ? magnitudes[(2 * quarters + 2) >> 2] : 0;
                sum += count > 2 ? magnitudes[(3 * quarters + 2) >> 2] : 0;
                sum += count > 3 ? magnitudes[quarters] : 0;
                if (sum - noise > best)
                {
                    best = sum - noise;
                    height = (sum / count - 1.6 * floor) * 4.0 * size / quarters;
                }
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
            var (signal, samples) = (Signal, Samples);
            var values = Sums(scale);
            Array.Clear(signal);
            var (total, positions) = (0f, 0);
            for (var i = 0; i < samples.Length; i++)
            {
                if (samples[i] > 0)
                {
                    total += signal[i] = (float)values[i] / samples[i];
                    positions++;
                }
            }

            var mean = total / positions;
            for (var i = 0; i < samples.Length; i++)
            {
                signal[i] -= samples[i] > 0 ? mean : 0;
            }

            return positions;
        }
    }
}
