using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>A frame in the one form that detectors see: 8-bit limited-range luma, and 4:2:0 chroma in U, V pairs.</summary>
internal sealed unsafe class Picture : IDisposable
{
    /// <summary>The share of combed blocks from which a picture is taken as two fields, whatever its flag says.</summary>
    private const double WovenFrom = 0.02;

    private readonly Buffers buffers = new();
    private readonly int* combed;

    public Picture(int width, int height)
    {
        Luma = View.Allocate(buffers, width, height);
        Chroma = View.Allocate(buffers, Kernel.RoundUp(width, 2), (height + 1) / 2);
        combed = buffers.Add<int>(height / Region.CellSide);
    }

    public View Luma { get; }

    public View Chroma { get; }

    /// <summary>The share of blocks that show combing; null when the picture is too small to tell.</summary>
    public double? Combing { get; private set; }

    /// <summary>2 when rows must be compared within their field, else 1: so also the distance between such rows.</summary>
    public int Fields { get; private set; }

    /// <summary>Fills one stripe from the frame. When all are filled, call <see cref="Complete"/>.</summary>
    [SkipLocalsInit]
    [MethodImpl(Kernel.Hot)]
    public void Fill(Frame frame, Stripe stripe, SimdLevel simd)
    {
        var format = frame.Format;
        var tenBit = format.BitDepth > 8;
        Plane luma = frame[0], u = frame[1], v = frame[2];
        for (var y = stripe.Top; y < stripe.Bottom; y++)
        {
            if (tenBit || format.FullRange)
            {
                new NarrowKernel(luma.Data + y * luma.Stride, Luma.Row(y), luma.Width, tenBit, format.FullRange).Run(simd);
            }
            else
            {
                Buffer.MemoryCopy(luma.Data + y * luma.Stride, Luma.Row(y), luma.Width, luma.Width);
            }

            Luma.MirrorSides(y);
        }

        // Chroma keeps its range: the detectors use it only for large steps and for hue.
        const int RowRoom = PictureFormat.MaxSide + Kernel.MaxSize;
        var narrowed = stackalloc byte[2 * RowRoom];
        for (var y = stripe.Top / 2; y < (stripe.Bottom + 1) / 2; y++)
        {
            var source = format.Chroma == ChromaLayout.Yuv420 ? y : Math.Min(2 * y - (y & 1), u.Height - 1);
            byte* rowU = u.Data + source * u.Stride, rowV = v.Data + source * v.Stride;
            if (tenBit)
            {
                new NarrowKernel(rowU, rowU = narrowed, u.Width, true, false).Run(simd);
                new NarrowKernel(rowV, rowV = narrowed + RowRoom, v.Width, true, false).Run(simd);
            }

            new PairKernel(rowU, rowV, Chroma.Row(y), Chroma.Width / 2, format.Chroma == ChromaLayout.Yuv444 ? 2 : 1).Run(simd);
            Chroma.MirrorSides(y);
        }

        for (var row = stripe.Top / Region.CellSide; row < stripe.Bottom / Region.CellSide; row++)
        {
            new CombKernel(Luma.Row(row * Region.CellSide + 3), Luma.Stride, Luma.Width / CombKernel.Side, combed + row)
                .Run(simd);
        }
    }

    public void Complete(bool flaggedInterlaced)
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
        Fields = Luma.Height >= 4 && (flaggedInterlaced || Combing >= WovenFrom) ? 2 : 1;
    }

    public void Dispose() => buffers.Dispose();
}
