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

    public SiteMap(FrameWork work)
    {
        this.work = work;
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
        var (luma, before, chroma) = (work.Picture.Luma, work.Previous.Luma, work.Picture.Chroma);
        var (fields, first, end) = (work.Picture.Fields, FirstWindow, EndWindow);
        for (var y = stripe.Top; y < stripe.Bottom; y++)
        {
            // A chroma row belongs to the same field as its luma rows.
            var chromaRow = fields == 1 ? y / 2 : (y / 2 & ~1) + (y & 1);
            new SiteKernel(luma.Row(y), before.Row(y), chroma.Row(chromaRow), luma.Stride * fields, Windows, At(0, y))
                .Run(work.Simd);
            SiteSums.Mean(At(first, y), Site.Sums, end - first, RowMean(y));
        }
    }

    public void Complete()
    {
        var (top, bottom) = (work.Region.Bars.Top, work.Height - work.Region.Bars.Bottom);
        SiteSums.Mean(RowMean(top), Pitch, bottom - top, PictureMean);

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

internal static unsafe class SiteSums
{
    /// <summary>The mean of some sites, each <paramref name="step"/> words from the last; zero if there are none.</summary>
    [MethodImpl(Kernel.Inline)]
    public static void Mean(ushort* first, nint step, int count, ushort* mean)
    {
        Vector128<uint> low = default, high = default;
        for (var i = 0; i < count; i++, first += step)
        {
            var site = Vector128.Load(first);
            low += Vector128.WidenLower(site);
            high += Vector128.WidenUpper(site);
        }

        // A reciprocal of 17 bits keeps the product within 32.
        var share = (1u << 17) / (uint)Math.Max(1, count);
        Vector128.Narrow(low * share >> 17, high * share >> 17).Store(mean);
    }
}
