using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Framewatch.Analysis;

/// <summary>Every <see cref="Site"/> of a picture, with the mean site of each row and of the whole picture area.</summary>
internal sealed unsafe class SiteMap
{
    /// <summary>Rows of sites that repeat the first and the last, so that a neighbourhood needs no border cases.</summary>
    public const int Margin = 64;

    private readonly FrameWork work;
    private readonly ushort* sites;

    // For each stripe, the means of its rows within the picture area.
    private readonly SiteSum[] stripes;

    public SiteMap(FrameWork work)
    {
        this.work = work;
        stripes = new SiteSum[work.Stripes];
        Windows = work.Width / Region.WindowWidth;

        // A row's mean follows its last window, and the picture's mean follows the last row.
        Pitch = Kernel.RoundUp((Windows + 1) * Site.Sums, Kernel.MaxSize / sizeof(ushort));
        sites = work.Buffers.Add<ushort>(Pitch * (work.Height + 2 * Margin + 1)) + Margin * Pitch;
    }

    /// <summary>Whole windows in a row.</summary>
    public int Windows { get; }

    /// <summary>Words from a site to the one below it.</summary>
    public int Pitch { get; }

    public ushort* PictureMean => At(0, work.Height + Margin);

    [MethodImpl(Kernel.Inline)]
    public ushort* At(int window, int y) => sites + y * Pitch + window * Site.Sums;

    public ushort* RowMean(int y) => At(Windows, y);

    [MethodImpl(Kernel.Hot)]
    public void Fill(Stripe stripe)
    {
        var luma = work.Picture.Luma;
        var before = work.Previous.Luma;
        var chroma = stripe.Chroma;
        var fields = work.Picture.Fields;
        var first = FirstWindow;
        var end = EndWindow;
        var (top, bottom) = (work.Region.Bars.Top, work.Height - work.Region.Bars.Bottom);
        SiteSum means = default;
        for (var y = stripe.Top; y < stripe.Bottom; y++)
        {
            // A chroma row belongs to the same field as its luma rows, so it takes its lowest bit from theirs.
            var chromaRow = fields == 1 ? y / 2 : (y / 2 & ~1) + (y & 1);
            new SiteKernel(luma.Row(y), before.Row(y), chroma.Row(chromaRow), luma.Stride * fields, Windows, At(0, y))
                .Run(work.Simd);
            SiteSum row = default;
            for (ushort* site = At(first, y), last = At(end, y); site < last; site += Site.Sums)
            {
                row += Vector128.Load(site);
            }

            var mean = row.Mean(end - first);
            mean.Store(RowMean(y));
            means += y >= top && y < bottom ? mean : default;
        }

        stripes[stripe.Index] = means;
    }

    public void Complete()
    {
        var (top, bottom) = (work.Region.Bars.Top, work.Height - work.Region.Bars.Bottom);
        stripes.Aggregate((a, b) => new(a.Low + b.Low, a.High + b.High)).Mean(bottom - top).Store(PictureMean);

        // The bars' edges are not the picture's, so the rows just inside stand in for all beyond.
        var (upper, lower) = (Math.Min(top + 4, bottom - 1), Math.Max(bottom - 3, top));
        for (var i = 1; i <= Margin; i++)
        {
            Repeat(upper, upper - i);
            Repeat(lower, lower + i);
        }
    }

    private int FirstWindow => Math.Min(Windows, (work.Region.Bars.Left + Region.WindowWidth / 2) / Region.WindowWidth);

    private int EndWindow => Math.Clamp((work.Width - work.Region.Bars.Right) / Region.WindowWidth, FirstWindow, Windows);

    private void Repeat(int from, int to) => new Span<ushort>(At(0, from), Pitch).CopyTo(new Span<ushort>(At(0, to), Pitch));
}

/// <summary>Sites added up.</summary>
internal readonly record struct SiteSum(Vector128<uint> Low, Vector128<uint> High)
{
    [MethodImpl(Kernel.Inline)]
    public static SiteSum operator +(SiteSum sum, Vector128<ushort> site) =>
        new(sum.Low + Vector128.WidenLower(site), sum.High + Vector128.WidenUpper(site));

    /// <summary>Zero if there are none.</summary>
    [MethodImpl(Kernel.Inline)]
    public Vector128<ushort> Mean(int count)
    {
        // A reciprocal of 17 bits keeps the product within 32.
        var share = (1u << 17) / (uint)Math.Max(1, count);
        return Vector128.Narrow(Low * share >> 17, High * share >> 17);
    }
}
