using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>
/// A frame in the one form that detectors see: 8-bit limited-range luma, and 4:2:0 chroma in U, V pairs.
/// The frame is held until <see cref="Release"/>, and luma that is already in that form stays in it.
/// </summary>
internal sealed unsafe class Picture : IDisposable
{
    /// <summary>The share of combed blocks from which a picture is taken as two fields, whatever its flag says.</summary>
    private const double WovenFrom = 0.02;

    // The processor's own prefetching stops at each page.
    private const int RowsAhead = 8;

    private readonly Buffers buffers = new();
    private readonly int* combed;
    private View? converted;
    private Frame? held;

    public Picture(int height) => combed = buffers.Add<int>(height / Region.CellSide);

    public View Luma { get; private set; }

    /// <summary>In the worker's memory, so only until its next frame. See <see cref="ReadChroma"/>.</summary>
    public View Chroma { get; private set; }

    /// <summary>The share of blocks that show combing; null when the picture is too small to tell.</summary>
    public double? Combing { get; private set; }

    /// <summary>2 when rows must be compared within their field, else 1: so also the distance between such rows.</summary>
    public int Fields { get; private set; }

    /// <summary>Starts on a frame. Then <see cref="Fill"/> every stripe, and call <see cref="Complete"/>.</summary>
    public void Begin(Frame frame, View chroma)
    {
        var luma = frame[0];
        (held, Chroma) = (frame.Retain(), chroma);
        Luma = NeedsConverting(frame.Format)
            ? converted ??= View.Allocate(buffers, luma.Width, luma.Height)
            : new View(luma.Data, luma.Width, luma.Height, luma.Stride);
    }

    [MethodImpl(Kernel.Hot)]
    public void Fill(Stripe stripe, SimdLevel simd)
    {
        var (format, luma) = (held!.Format, held[0]);
        for (var y = stripe.Top; y < stripe.Bottom; y++)
        {
            if (NeedsConverting(format))
            {
                new NarrowKernel(luma.Data + y * luma.Stride, Luma.Row(y), luma.Width, format.BitDepth > 8, format.FullRange)
                    .Run(simd);
            }

            Cache.Fetch(Luma.Row(y + Region.CellSide));
            Cache.Fetch(Luma.Row(y + Region.CellSide) - 1);
            Cache.Fetch(Luma.Row(y + Region.CellSide) + luma.Width - 1);
            Cache.Fetch(Luma.Row(y + Region.CellSide) + luma.Width + View.SideMargin - 1);
            Luma.MirrorSides(y);
        }

        ReadChroma(stripe.Top / 2, (stripe.Bottom + 1) / 2, Chroma, simd);
        for (var row = stripe.Top / Region.CellSide; row < stripe.Bottom / Region.CellSide; row++)
        {
            new CombKernel(Luma.Row(row * Region.CellSide + 3), Luma.Stride, Luma.Width / CombKernel.Side, combed + row)
                .Run(simd);
        }
    }

    /// <summary>Puts some rows of the frame's chroma into a view. It keeps its range: large steps and hue count.</summary>
    [SkipLocalsInit]
    [MethodImpl(Kernel.Hot)]
    public void ReadChroma(int first, int end, View target, SimdLevel simd)
    {
        const int RowRoom = PictureFormat.MaxSide + Kernel.MaxSize;
        var narrowed = stackalloc byte[2 * RowRoom];
        var (format, u, v) = (held!.Format, held[1], held[2]);
        for (var y = first; y < end; y++)
        {
            var source = format.Chroma == ChromaLayout.Yuv420 ? y : Math.Min(2 * y - (y & 1), u.Height - 1);
            byte* rowU = u.Data + source * u.Stride, rowV = v.Data + source * v.Stride;
            for (var x = 0; x < u.RowBytes; x += Cache.Line)
            {
                Cache.FetchForLater(rowU + RowsAhead * u.Stride + x);
                Cache.FetchForLater(rowV + RowsAhead * v.Stride + x);
            }

            if (format.BitDepth > 8)
            {
                new NarrowKernel(rowU, rowU = narrowed, u.Width, true, false).Run(simd);
                new NarrowKernel(rowV, rowV = narrowed + RowRoom, v.Width, true, false).Run(simd);
            }

            new PairKernel(rowU, rowV, target.Row(y), target.Width / 2, format.Chroma == ChromaLayout.Yuv444 ? 2 : 1).Run(simd);
        }

        // Not row by row, as a load of what was just stored in another size must wait.
        for (var y = first; y < end; y++)
        {
            target.MirrorSides(y);
        }
    }

    public void Complete()
    {
        Luma.MirrorTopAndBottom();
        Chroma.MirrorTopAndBottom();
        var rows = Luma.Height / Region.CellSide;
        var (blocks, sum) = (rows * (Luma.Width / CombKernel.Side), 0);
        for (var row = 0; row < rows; row++)
        {
            sum += combed[row];
        }

        Combing = blocks > 0 ? (double)sum / blocks : null;
        Fields = Luma.Height >= 4 && (held!.Format.Interlaced || Combing >= WovenFrom) ? 2 : 1;
    }

    public void Release() => Interlocked.Exchange(ref held, null)?.Dispose();

    public void Dispose()
    {
        Release();
        buffers.Dispose();
    }

    private static bool NeedsConverting(PictureFormat format) => format.BitDepth > 8 || format.FullRange;
}
