using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>Sums over some rows' seams. Lengths are in windows, each weighed by the chance that it is a seam.</summary>
internal struct SeamSums
{
    // A seam runs across several windows. A row with less than this counts for less, since stray marks add up.
    private const double ConvincingWindows = 3;

    public double Length;

    /// <summary>The length with short rows discounted.</summary>
    public double Convincing;
    public double Strict;
    public double Fresh;
    public double Longest;
    public double SecondLongest;
    public double ThirdLongest;

    /// <summary>The chance of the likeliest seam, by the strict measure.</summary>
    public double Likeliest;

    /// <summary>The sums of the row that begins at <paramref name="next"/>, which is moved past it.</summary>
    [MethodImpl(Kernel.Hot)]
    public static SeamSums OfRow(ReadOnlySpan<Seam> seams, ref int next)
    {
        SeamSums row = default;
        for (var y = seams[next].Y; next < seams.Length && seams[next].Y == y; next++)
        {
            var seam = seams[next];
            row.Length += seam.Chance;
            row.Strict += seam.StrictChance;
            row.Fresh += seam.Fresh ? seam.Chance : 0;
            row.Likeliest = Math.Max(row.Likeliest, seam.StrictChance);
        }

        row.Convincing = row.Length * Math.Min(1, row.Length / ConvincingWindows);
        return row;
    }

    [MethodImpl(Kernel.Hot)]
    public void AddRow(in SeamSums row)
    {
        Length += row.Length;
        Convincing += row.Convincing;
        Strict += row.Strict;
        Fresh += row.Fresh;
        Likeliest = Math.Max(Likeliest, row.Likeliest);
        ThirdLongest = Math.Max(ThirdLongest, Math.Min(SecondLongest, row.Length));
        SecondLongest = Math.Max(SecondLongest, Math.Min(Longest, row.Length));
        Longest = Math.Max(Longest, row.Length);
    }
}

/// <summary>
/// A picture's seams, summed by where their rows lie. Real seams gather on the borders of one coding grid, and the seam
/// model's mistakes do not.
/// </summary>
/// <param name="Unscaled">On the grid of a picture that was coded at the size at which it is shown.</param>
/// <param name="Scaled">On the scaled grid that fits best.</param>
/// <param name="OffUnscaled">All that are not in <paramref name="Unscaled"/>.</param>
/// <param name="OffScaled">All that are not in <paramref name="Scaled"/>.</param>
internal readonly record struct SeamRows(SeamSums Unscaled, SeamSums Scaled, SeamSums OffUnscaled, SeamSums OffScaled)
{
    /// <summary>Whether there is half a window of seams. Most clean frames have less.</summary>
    public bool AreWorthJudging => Unscaled.Length + OffUnscaled.Length >= 0.5;

    [MethodImpl(Kernel.Hot)]
    public static SeamRows Of(ReadOnlySpan<Seam> seams, in PictureFacts picture)
    {
        Span<CodingGrid> grids = stackalloc CodingGrid[CodingGrid.Most];
        grids = grids[..CodingGrid.ForRows(picture.Height, picture.Bars, grids)];
        Span<SeamSums> on = stackalloc SeamSums[grids.Length], off = stackalloc SeamSums[grids.Length];
        for (var next = 0; next < seams.Length;)
        {
            var y = seams[next].Y;
            var row = SeamSums.OfRow(seams, ref next);
            for (var i = 0; row.Length > 0 && i < grids.Length; i++)
            {
                (grids[i].Holds(y, picture.Fields) ? on : off)[i].AddRow(row);
            }
        }

        // The first grid is the unscaled one. A tiny picture has no other.
        var best = Math.Min(1, grids.Length - 1);
        for (var i = 2; i < grids.Length; i++)
        {
            best = on[i].Convincing > on[best].Convincing ? i : best;
        }

        return new SeamRows(on[0], on[best], off[0], off[best]);
    }
}
