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

    private readonly PictureFormat format = frame.Format;
    private readonly Plane u = frame[1];
    private readonly Plane v = frame[2];

    /// <summary>The frame's rows from which a row of pairs is made.</summary>
    [MethodImpl(Kernel.Inline)]
    public void Sources(int y, out byte* rowU, out byte* rowV)
    {
        var row = format.Chroma == ChromaLayout.Yuv420 ? y : Math.Min(2 * y - (y & 1), u.Height - 1);
        rowU = u.Data + row * u.Stride;
        rowV = v.Data + row * v.Stride;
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
        var (width, height) = (Kernel.RoundUp(format.Width, 2), (format.Height + 1) / 2);
        var stride = Frame.LumaStride(width);
        var memory = StripePool.Bench.Scratch((end - first) * stride + 3 * Kernel.MaxSize);
        var target = new View(memory + Kernel.MaxSize - (nint)first * stride, width, height, stride);
        for (var y = first; y < end; y++)
        {
            Sources((uint)y < height ? y : View.Mirror(y, height), out var rowU, out var rowV);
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

            new PairKernel(rowU, rowV, target.Row(y), width / 2, format.Chroma == ChromaLayout.Yuv444 ? 2 : 1).Run(simd);
        }

        // Not row by row, as a load of what was just stored in another size must wait.
        for (var y = first; y < end; y++)
        {
            target.MirrorSides(y);
        }

        return target;
    }
}
