using System.Numerics;

namespace Framewatch.Analysis;

/// <summary>
/// Finds a lower part of the picture that the decoder never filled: it repeats the last good row, or has one colour, often
/// the green of empty memory. Unlike a seam it may stay for good, so it is judged on every frame by how it looks.
/// </summary>
internal sealed unsafe class LostPart
{
    private const int FewestRows = 24;
    private const double LeastShare = 0.05;

    // A plain colour could be a banner, so it must cover more.
    private const double LeastPlainShare = 0.15;

    // Sums over a window, in which one level for each pixel is 64.
    private const int Level = Region.WindowWidth;

    // Rows that differ from the one above may interrupt the part, so many at a time.
    private const int StrayRows = 2;

    // The texture along a smear's rows is at least this many times the step between them.
    private const int SmearPurity = 16;

    // A row of a real picture turns from rising to falling at least once in so many pixels. Bars and ramps do not.
    private const int PixelsPerTurn = 40;

    // No real colour has both U and V this low.
    private const int EmptyChroma = 16;

    // Where a plain part began in the previous frame; 0 if there was none.
    private int plainTop;

    /// <summary>The first row of the lost part, if there is one.</summary>
    public int? Find(SiteMap sites, FrameWork work)
    {
        var (bars, wasPlainFrom) = (work.Region.Bars, work.HasPrevious ? plainTop : 0);
        var (first, bottom) = (bars.Top + FewestRows, work.Height - bars.Bottom);
        var top = TopOfRepeatedRows(sites, first, bottom);
        var (share, middle) = ((double)(bottom - top) / (bottom - bars.Top), (top + bottom) / 2);
        plainTop = 0;
        if (bottom - top < FewestRows || share < LeastShare || top == first
            || BitOperations.PopCount(work.Region.Windows(middle)) < sites.Windows / 2)
        {
            return null;
        }

        if (IsEmptyMemory(work, middle) || IsSmear(sites, work, top, bottom))
        {
            return top;
        }

        var isPlain = share >= LeastPlainShare && sites.RowMean(middle)[Site.Texture] <= Level / 4;
        if (isPlain && (Math.Abs(top - wasPlainFrom) <= 2 * StrayRows || CutsIntoTheShot(sites, top, middle)))
        {
            return plainTop = top;
        }

        return null;
    }

    public void Keep(Snapshot state) => state.Keep(ref plainTop);

    private static int TopOfRepeatedRows(SiteMap sites, int first, int bottom)
    {
        var top = bottom;
        for (var y = bottom - 1; y > first && top - y <= StrayRows + 2; y--)
        {
            var row = sites.RowMean(y);
            top = row[Site.Step] <= Level / 8 + row[Site.Texture] / 8 ? y - 1 : top;
        }

        return top;
    }

    private static bool IsEmptyMemory(FrameWork work, int y)
    {
        var pairs = work.ChromaRow(work.Picture, y / 2);
        var empty = 0;
        for (var x = 0; x < work.Width - 1; x += Region.CellSide)
        {
            empty += pairs[x] < EmptyChroma && pairs[x + 1] < EmptyChroma ? Region.CellSide : 0;
        }

        return empty > work.Width / 2;
    }

    /// <summary>Folds of cloth are streaky too, but less purely so, and a curtain or a fence is as streaky further up.</summary>
    private static bool IsSmear(SiteMap sites, FrameWork work, int top, int bottom)
    {
        var inside = Means(sites, top + StrayRows, bottom);
        var above = Means(sites, top - FewestRows, top - StrayRows);
        return inside.Step * SmearPurity < inside.Texture && above.Step > Math.Max(above.Texture / 4, Level / 2)
            && IsRowOfPicture(work, (top + bottom) / 2);
    }

    private static bool IsRowOfPicture(FrameWork work, int y)
    {
        const int LeastTurn = 3;
        var row = work.Picture.Luma.Row(y);
        int turns = 0, extreme = row[0], direction = 1;
        for (var x = 1; x < work.Width; x++)
        {
            var rise = (row[x] - extreme) * direction;
            if (rise <= -LeastTurn)
            {
                turns++;
                direction = -direction;
            }

            extreme = rise is > 0 or <= -LeastTurn ? row[x] : extreme;
        }

        return turns * PixelsPerTurn >= work.Width - work.Region.Bars.Left - work.Region.Bars.Right
            && IsMostlyUneven(row, work.Width);
    }

    /// <summary>The edges of bars ring when they are coded, but most of their row is still level.</summary>
    private static bool IsMostlyUneven(byte* row, int width)
    {
        var uneven = 0;
        for (var x = 0; x + 4 < width; x++)
        {
            uneven += row[x] != row[x + 4] ? 1 : 0;
        }

        return uneven > width / 2;
    }

    /// <summary>The mean step between rows, and the mean texture along them.</summary>
    private static (double Step, double Texture) Means(SiteMap sites, int top, int bottom)
    {
        double steps = 0, texture = 0;
        for (var y = top; y < bottom; y++)
        {
            steps += sites.RowMean(y)[Site.Step];
            texture += sites.RowMean(y)[Site.Texture];
        }

        return (steps / (bottom - top), texture / (bottom - top));
    }

    /// <summary>Whether the part has just replaced a real picture along a new, straight border, while the rest goes on.</summary>
    private static bool CutsIntoTheShot(SiteMap sites, int top, int middle)
    {
        var crossed = 0;
        for (var window = 0; window < sites.Windows; window++)
        {
            int step = 0, previousStep = 0;
            for (var y = top - StrayRows; y <= top + StrayRows; y++)
            {
                step = Math.Max(step, sites.At(window, y)[Site.Step]);
                previousStep = Math.Max(previousStep, sites.At(window, y)[Site.PreviousStep]);
            }

            crossed += step > 2 * previousStep + 2 * Level ? 1 : 0;
        }

        ushort* above = sites.RowMean(top - FewestRows / 2), inside = sites.RowMean(middle);
        return 2 * crossed > sites.Windows && inside[Site.PreviousTexture] > Level / 2
            && above[Site.Texture] > Level / 2 && 2 * above[Site.Change] < inside[Site.Change];
    }
}
