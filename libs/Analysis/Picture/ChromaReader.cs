using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>
/// Gives a frame's chroma as 8-bit 4:2:0 in U, V pairs, a few rows at a time so that they never leave the cache. It keeps
/// its range: large steps and hue count.
/// </summary>
internal readonly unsafe struct ChromaReader(Frame frame)
{
    // Rows of one field that scans read beyond their stripe.
    private const int Above = 3, Below = 2;

    // The processor's own prefetching stops at each page.
    private const int RowsAhead = 8;

    private int Width => Kernel.RoundUp(frame.Format.Width, 2);

    private int Height => (frame.Format.Height + 1) / 2;

    /// <summary>The first sample in plane 1 or 2 that a row is made from.</summary>
    [MethodImpl(Kernel.Inline)]
    public byte* Source(int plane, int y)
    {
        var samples = frame[plane];
        var row = frame.Format.Chroma == ChromaLayout.Yuv420 ? y : Math.Min(2 * y - (y & 1), samples.Height - 1);
        return samples.Data + row * samples.Stride;
    }

    /// <summary>A view that holds only the rows which scans need for a stripe, until this worker reads again.</summary>
    public View ReadAround(Stripe stripe, int fields, SimdLevel simd) =>
        Read(stripe.Top / 2 - Above * fields, (stripe.Bottom + 1) / 2 + Below * fields, simd);

    /// <summary>A view that holds only these rows, until this worker reads again. Those outside the picture mirror it.</summary>
    [SkipLocalsInit]
    [MethodImpl(Kernel.Hot)]
    public View Read(int first, int end, SimdLevel simd)
    {
        const int RowRoom = PictureFormat.MaxSide + Kernel.MaxSize;
        var narrowed = stackalloc byte[2 * RowRoom];
        var (format, u, stride) = (frame.Format, frame[1], Frame.LumaStride(Width));
        var memory = StripePool.Bench.Scratch((end - first) * stride + 3 * Kernel.MaxSize);
        var target = new View(memory + Kernel.MaxSize - (nint)first * stride, Width, Height, stride);
        for (var y = first; y < end; y++)
        {
            var row = View.Mirror(y, target.Height);
            byte* rowU = Source(1, row), rowV = Source(2, row);
            for (var x = 0; x < u.RowBytes; x += Cache.Line)
            {
                Cache.FetchForLater(rowU + RowsAhead * u.Stride + x);
                Cache.FetchForLater(rowV + RowsAhead * u.Stride + x);
            }

            if (format.BitDepth > 8)
            {
                new NarrowKernel(rowU, rowU = narrowed, u.Width, true, false).Run(simd);
                new NarrowKernel(rowV, rowV = narrowed + RowRoom, u.Width, true, false).Run(simd);
            }

            new PairKernel(rowU, rowV, target.Row(y), target.Width / 2, format.Chroma == ChromaLayout.Yuv444 ? 2 : 1).Run(simd);
        }

        // Not row by row, as a load of what was just stored in another size must wait.
        for (var y = first; y < end; y++)
        {
            target.MirrorSides(y);
        }

        return target;
    }
}
