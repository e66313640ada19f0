using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>
/// Gives a frame's chroma as 8-bit 4:2:0 in U, V pairs, a few rows at a time so that they never leave the cache. Full-range
/// chroma is not converted, since the detectors need only its large steps and its hue.
/// </summary>
internal readonly unsafe struct ChromaReader(Frame frame)
{
    // Rows of one field that passes read beyond their stripe.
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
        // With full-height chroma, row 2y - 1 is taken for an odd y, so that the rows still alternate between the fields.
        var row = format.Chroma == ChromaLayout.Yuv420 ? y : Math.Min(2 * y - (y & 1), u.Height - 1);
        rowU = u.Data + row * u.Stride;
        rowV = v.Data + row * v.Stride;
    }

    /// <summary>A view that holds only the rows which passes need for a stripe. It lies in the scratch buffer.</summary>
    public View ReadAround(Stripe stripe, int fields, SimdLevel simd, ScratchBuffer scratch) =>
        Read(stripe.Top / 2 - Above * fields, (stripe.Bottom + 1) / 2 + Below * fields, simd, scratch);

    /// <summary>A view that holds only these rows, in the scratch buffer. Those outside the picture mirror it.</summary>
    [SkipLocalsInit]
    [MethodImpl(Kernel.Hot)]
    public View Read(int first, int end, SimdLevel simd, ScratchBuffer scratch)
    {
        const int RowRoom = PictureFormat.MaxSide + Kernel.MaxSize;
        var narrowed = stackalloc byte[2 * RowRoom];
        var (width, height) = (Kernel.RoundUp(format.Width, 2), (format.Height + 1) / 2);
        var stride = Frame.LumaStride(width);
        var memory = scratch.Get((end - first) * stride + 3 * Kernel.MaxSize);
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
                new NarrowKernel(rowU, narrowed, u.Width, tenBit: true, fullRange: false).Run(simd);
                new NarrowKernel(rowV, narrowed + RowRoom, u.Width, tenBit: true, fullRange: false).Run(simd);
                rowU = narrowed;
                rowV = narrowed + RowRoom;
            }

            new PairKernel(rowU, rowV, target.Row(y), width / 2, format.Chroma == ChromaLayout.Yuv444 ? 2 : 1).Run(simd);
        }

        // In a loop of its own, since a load just after a store of another size would stall.
        for (var y = first; y < end; y++)
        {
            target.MirrorSides(y);
        }

        return target;
    }
}
