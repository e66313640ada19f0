using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>A rectangle of one level with sharp sides; right and bottom are just outside it.</summary>
/// <param name="Left">Its first column.</param>
/// <param name="Top">Its first row.</param>
/// <param name="Right">The column after it.</param>
/// <param name="Bottom">The row below it.</param>
/// <param name="InTexture">Whether it lies in a picture, and not on the plain ground of a graphic.</param>
internal readonly record struct FlatBlock(int Left, int Top, int Right, int Bottom, bool InTexture)
{
    /// <summary>A scaler's overshoot and slope take up to this many pixels on each side of a border.</summary>
    public const int Soft = 3;

    private const int Side = FlatKernel.Side;
    private const int Tolerance = 3;
    private const int Contrast = 14;
    private const int Probes = 8;

    public int Width => Right - Left;

    public int Height => Bottom - Top;

    /// <summary>The block around a flat square near its top left corner, if there is one no taller than given.</summary>
    [MethodImpl(Kernel.Hot)]
    public static unsafe FlatBlock? Around(View luma, int x, int y, int tallest)
    {
        nint down = luma.Stride;
        var seed = luma.Row(y) + x;
        int level = seed[3 * down + 3];
        if (Extent(seed + down, -1, down, Math.Min(x, 2 * Side), level) is not { } left
            || Extent(seed + 1, -down, 1, Math.Min(y, 2 * Side), level) is not { } up
            || Extent(seed + 1, down, 1, Math.Min(luma.Height - 1 - y, tallest), level) is not { } below
            || Extent(seed + down, 1, down, luma.Width - 1 - x, level) is not { } right)
        {
            return null;
        }

        var block = new FlatBlock(x - left + 1, y - up + 1, x + right, y + below, false);
        if (block.Height < Side + 2 || block.Height > tallest || block.Width < Side + 2)
        {
            return null;
        }

        var corner = luma.Row(block.Top) + block.Left;
        if (CornersTouchingItsLevel(corner, down, block, level) >= 2)
        {
            return null;
        }

        var (sharp, textured) = (0, 0);
        var even = Border(corner, 1, block.Width, -down, block.Height, level, ref sharp, ref textured)
            && Border(corner + (block.Height - 1) * down, 1, block.Width, down, block.Height, level, ref sharp, ref textured)
            && Border(corner, down, block.Height, -1, block.Width, level, ref sharp, ref textured)
            && Border(corner + block.Width - 1, down, block.Height, 1, block.Width, level, ref sharp, ref textured);
        return even && sharp >= 4 * Probes * 2 / 3 ? block with { InTexture = textured >= Probes } : null;
    }

    /// <summary>Tells a chequered pattern, whose squares touch others of the same level at their corners.</summary>
    private static unsafe int CornersTouchingItsLevel(byte* corner, nint down, FlatBlock block, int level)
    {
        var touching = 0;
        for (var i = 0; i < 4; i++)
        {
            var beyond = corner + (i % 2 == 0 ? -Soft : block.Width - 1 + Soft)
                + (i < 2 ? -Soft : block.Height - 1 + Soft) * down;
            touching += Branchless.Abs(*beyond - level) <= Tolerance ? 1 : 0;
        }

        return touching;
    }

    /// <summary>How many steps lead to the first pixel outside. Three lines are tried, as a neighbour may match on one.</summary>
    [MethodImpl(Kernel.Inline)]
    private static unsafe int? Extent(byte* start, nint step, nint aside, int most, int level)
    {
        int? nearest = null;
        for (var line = 0; line < 3; line++, start += 3 * aside)
        {
            var (distance, limit) = (1, nearest ?? most);
            while (distance <= limit && Branchless.Abs(start[distance * step] - level) <= Tolerance)
            {
                distance++;
            }

            // The border is the steepest step just ahead, past any overshoot.
            var (border, steepest) = (0, Contrast / 2);
            for (var at = distance; distance <= limit && at <= distance + Soft; at++)
            {
                var rise = Branchless.Abs(start[at * step] - start[(at - 1) * step]);
                var first = at == distance && rise >= 2 * Contrast && Branchless.Abs(start[(at + 1) * step] - level) < 2 * rise;
                if (rise > steepest)
                {
                    border = at;

                    // A tall first step is the border, however steep the later ones are.
                    steepest = first ? int.MaxValue : rise;
                }
            }

            nearest = border > 0 && border <= limit ? border : nearest;
        }

        return nearest;
    }

    /// <summary>Probes one side. Returns whether the block keeps its level along it, and through its middle.</summary>
    [MethodImpl(Kernel.Inline)]
    private static unsafe bool Border(
        byte* first, nint along, int length, nint outward, int depth, int level, ref int sharp, ref int textured)
    {
        var last = first[Soft * along + 2 * outward];
        for (var probe = 0; probe < Probes; probe++)
        {
            var at = first + (Soft + (length - 1 - 2 * Soft) * probe / (Probes - 1)) * along;
            var outside = at[2 * outward];
            var tolerance = Tolerance + Branchless.Abs(outside - level) / 16;
            if (Branchless.Abs(at[-Soft * outward] - level) > tolerance
                || Branchless.Abs(at[-(depth / 2) * outward] - level) > tolerance)
            {
                return false;
            }

            // A round or slanting shape leaves its rectangle somewhere along the side.
            var (inner, outer) = (Branchless.Abs(at[-outward] - level), Branchless.Abs(at[outward] - level));
            if (inner > Tolerance + Branchless.Max(outer, Branchless.Abs(outside - level)) / 4)
            {
                return false;
            }

            // Beyond the border lies something else; between the lines of a tiled wall, the same level goes on.
            sharp += outer >= Contrast && 2 * outer >= Branchless.Abs(outside - level)
                && Branchless.Abs(at[Side * outward] - level) >= Contrast ? 1 : 0;
            textured += Branchless.Abs(outside - last) is > 1 and < 64 ? 1 : 0;
            last = outside;
        }

        return true;
    }
}
