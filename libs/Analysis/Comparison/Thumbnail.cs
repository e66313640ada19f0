using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>What a frame is recognised by: its time, and 32x18 means of luma at a standard level and contrast.</summary>
public sealed unsafe class Thumbnail(TimeSpan time, TimeSpan duration)
{
    private const int Columns = 32;
    private const int Rows = 18;
    private const int Cells = Columns * Rows;
    private const double StandardDeviation = 45;

    // Less contrast than this is noise, and is not stretched any further.
    private const double LeastDeviation = 4;

    private readonly byte[] cells = new byte[Cells];

    public TimeSpan Time => time;

    public TimeSpan Duration => duration;

    [MethodImpl(Kernel.Hot)]
    public static Thumbnail Of(Frame frame)
    {
        var (luma, wide) = (frame[0], frame.Format.BitDepth > 8);
        var means = new double[Cells];
        for (var cell = 0; cell < Cells; cell++)
        {
            var (left, right) = Span(cell % Columns, Columns, luma.Width);
            var (top, bottom) = Span(cell / Columns, Rows, luma.Height);

            // In a large cell every third sample is enough. An odd step meets both fields, and every phase of a block.
            var step = right - left >= 30 ? 3 : 1;
            var sum = 0;
            var count = 0;
            for (var y = top; y < bottom; y += step)
            {
                var row = luma.Data + (y * luma.Stride);
                for (var x = left; x < right; x += step, count++)
                {
                    sum += wide ? ((ushort*)row)[x] : row[x];
                }
            }

            means[cell] = (double)sum / count / (wide ? 4 : 1);
        }

        var level = means.Average();
        var gain =
            StandardDeviation / Math.Max(LeastDeviation, Math.Sqrt(means.Average(mean => (mean - level) * (mean - level))));
        var thumbnail = new Thumbnail(frame.Time, frame.Duration);
        for (var cell = 0; cell < Cells; cell++)
        {
            thumbnail.cells[cell] = (byte)Math.Clamp(128.5 + ((means[cell] - level) * gain), 0, 255);
        }

        return thumbnail;
    }

    /// <summary>The mean difference of a cell, in levels.</summary>
    internal float DistanceTo(Thumbnail other, SimdLevel simd)
    {
        var sum = 0L;
        fixed (byte* a = cells, b = other.cells)
        {
            new DistanceKernel(a, b, Cells, &sum).Run(simd);
        }

        return (float)sum / Cells;
    }

    private static (int From, int To) Span(int index, int parts, int size) =>
        (size * index / parts, Math.Max((size * index / parts) + 1, size * (index + 1) / parts));
}
