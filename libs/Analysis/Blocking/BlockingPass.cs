using System.Numerics;
using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>
/// Sums lone steps into a profile along each axis, and finds the strongest comb in it, whatever its period and phase.
/// Steps are taken over one pixel, and over two for a grid that a scaler has widened and softened.
/// </summary>
internal sealed unsafe class BlockingPass : Pass, IPass<BlockingPass>
{
    private const int Scales = 2;
    private const int SampledRows = 128;
    private const int SampledWindows = 8;
    private const int Window = Region.WindowWidth;

    // A sharp border shows in two samples of the wider step too, which must not count again.
    private const double SharpInWide = 0.8;

    // Above this size even the finer step spans two pixels.
    private const int HdLines = 1440;

    private readonly int finest;
    private readonly StepProfile across;
    private readonly StepProfile down;
    private readonly Spectrum spectrum;

    // For each stripe and scale: the sums of the even columns, then those of the odd ones.
    private readonly ushort* columnSums;

    private BlockingPass(FrameWork work)
        : base(work)
    {
        finest = Math.Min(work.Width, work.Height) > HdLines ? 2 : 1;

        // Padded, so that a peak between two frequencies loses under a fifth of its height.
        var longest = Math.Max(Window, Math.Max(work.Width, work.Height));
        spectrum = new Spectrum(work.Buffers, (int)BitOperations.RoundUpToPowerOf2((uint)longest * 7 / 5));
        across = new(work.Buffers, Scales, work.Width / Window * Window, spectrum.Size);
        down = new(work.Buffers, Scales, work.Height, spectrum.Size);
        columnSums = work.Buffers.Add<ushort>(work.Stripes * Scales * across.Samples.Length);
    }

    /// <summary>The mean lone step on the grid, in levels; null when the picture is too small to show a grid.</summary>
    public double? Value { get; private set; }

    /// <summary>
    /// Setting the lowest bit makes it odd, so that it takes rows from both fields and from every height within a block.
    /// </summary>
    private int RowStep => Work.Height / SampledRows | 1;

    public static BlockingPass Create(FrameWork work) => new(work);

    [MethodImpl(Kernel.Hot)]
    public override void Run(Stripe stripe)
    {
        var luma = Work.Picture.Luma;
        var region = Work.Region;
        var columns = Work.Width / Window;
        var offsets = stackalloc int[SampledWindows];
        for (int y = stripe.Top, rows; y < stripe.Bottom; y += rows)
        {
            rows = RowsAlike(y, stripe.Bottom);
            var count = 0;
            for (int i = 0, sampled = Math.Min(columns, SampledWindows); i < sampled; i++)
            {
                offsets[count] = (2 * i + 1) * columns / (2 * sampled) * Window;

                // The offset is kept only if its window's bit is set in the region; otherwise the next overwrites it.
                count += (int)(region.Windows(y) >> (offsets[count] / Window) & 1);
            }

            down.Samples.Slice(y, rows).Fill(count * Window);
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
            alongRows = Math.Max(
                alongRows, Comb.Height(across.Signal, width, finest << scale, finest) - SharpInWide * alongRows);
            downColumns = Math.Max(
                downColumns, Comb.Height(down.Signal, height, DownStep(scale), finest) - SharpInWide * downColumns);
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
                sum[0] = *even++;
                sum[1] = *odd++;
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
            across.Samples.Slice(window * Window, Window).Fill(rows[window]);
        }
    }

    /// <summary>How many rows from here on, as many as the kernel takes, have the same windows in the region.</summary>
    private int RowsAlike(int top, int bottom)
    {
        var y = top + Region.CellSide;
        while (y < top + RowStepsKernel.MostRows && Work.Region.Windows(y) == Work.Region.Windows(top))
        {
            y += Region.CellSide;
        }

        return Math.Min(y, bottom) - top;
    }

    private int DownStep(int scale) => Math.Max(finest, Work.Picture.Fields) << scale;
}
