using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>
/// A frame in the one form that detectors see: 8-bit limited-range SDR luma, and chroma that is read as needed.
/// The frame is held until <see cref="Release"/>, and luma that is already in that form stays in it.
/// </summary>
internal sealed unsafe class Picture : IDisposable
{
    /// <summary>The share of combed blocks from which a picture is taken as two fields, whatever its flag says.</summary>
    private const double WovenFrom = 0.02;

    private readonly Buffers buffers = new();
    private readonly int* combed;
    private View? converted;
    private Frame? held;
    private ChromaReader chroma;
    private SdrLuma? toSdr;

    public Picture(int height) => combed = buffers.Add<int>(height / Region.CellSide);

    public View Luma { get; private set; }

    public ref readonly ChromaReader Chroma => ref chroma;

    /// <summary>The share of blocks that show combing; null when the picture is too small to tell.</summary>
    public double? Combing { get; private set; }

    /// <summary>2 when rows must be compared within their field, else 1: so also the distance between such rows.</summary>
    public int Fields { get; private set; }

    /// <summary>Starts on a frame. Then <see cref="Fill"/> every stripe, and call <see cref="Complete"/>.</summary>
    public void Begin(Frame frame)
    {
        var luma = frame[0];
        held = frame.Retain();
        chroma = new(frame);
        toSdr = SdrLuma.For(frame);
        Luma = toSdr is not null || NeedsConverting(frame.Format)
            ? converted ??= View.Allocate(buffers, luma.Width, luma.Height)
            : new View(luma.Data, luma.Width, luma.Height, luma.Stride);
    }

    [MethodImpl(Kernel.Hot)]
    public void Fill(Stripe stripe, SimdLevel simd)
    {
        var (format, luma) = (held!.Format, held[0]);
        for (var top = stripe.Top; top < stripe.Bottom; top += Region.CellSide)
        {
            var end = Math.Min(top + Region.CellSide, stripe.Bottom);
            for (var y = top; y < end; y++)
            {
                if (toSdr is not null)
                {
                    toSdr.Convert(luma.Data + y * luma.Stride, Luma.Row(y), luma.Width);
                }
                else if (NeedsConverting(format))
                {
                    new NarrowKernel(luma.Data + y * luma.Stride, Luma.Row(y), luma.Width, format.BitDepth > 8, format.FullRange)
                        .Run(simd);
                }

                // Prefetches both ends of a row of the next cell, so that they arrive while the comb kernel runs.
                Cache.Fetch(Luma.Row(y + Region.CellSide));
                Cache.Fetch(Luma.Row(y + Region.CellSide) - 1);
                Cache.Fetch(Luma.Row(y + Region.CellSide) + luma.Width - 1);
                Cache.Fetch(Luma.Row(y + Region.CellSide) + luma.Width + View.SideMargin - 1);
                Luma.MirrorSides(y);
            }

            if (end - top == Region.CellSide)
            {
                new CombKernel(Luma.Row(top + 3), Luma.Stride, Luma.Width / CombKernel.Side, combed + top / Region.CellSide)
                    .Run(simd);
            }
        }
    }

    public void Complete()
    {
        Luma.MirrorTopAndBottom();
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
