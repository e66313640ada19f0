using System.Runtime.Intrinsics;
using Framewatch.Analysis;
using Framewatch.Frames;

namespace Framewatch.FitDamage;

/// <summary>Labels a frame by construction: it compares the luma of the lossy decode with that of the whole stream.</summary>
/// <param name="good">From the whole stream.</param>
/// <param name="bad">From the lossy one.</param>
/// <param name="gridPeriod">The height of a macroblock as it is shown.</param>
internal sealed class Truth(Plane good, Plane bad, double gridPeriod)
{
    /// <summary>A frame is visibly damaged when this share of its blocks is off by <see cref="WrongLevels"/>.</summary>
    public const double VisibleShare = 0.01;

    private const int WrongLevels = 16;
    private const int Block = 16;
    private const double VisibleError = 6;

    public float DamagedShare()
    {
        var (wrong, touched) = (0, false);
        for (var top = 0; top + Block <= good.Height; top += Block)
        {
            for (var left = 0; left + Block <= good.Width; left += Block)
            {
                var error = 0;
                for (var y = top; y < top + Block; y++)
                {
                    error += Distance(good.Row(y)[left..], bad.Row(y)[left..], Block);
                }

                wrong += error >= WrongLevels * Block * Block ? 1 : 0;
                touched |= error > 0;
            }
        }

        return touched ? (float)wrong / (good.Width / Block * (good.Height / Block)) : RecordedFrame.Untouched;
    }

    /// <summary>Whether the two decodes differ at a site as they do at a seam.</summary>
    public bool IsSeam(Seam site, int fields)
    {
        double Mean(Plane a, int rowA, Plane b, int rowB)
        {
            Span<byte> Row(Plane plane, int row) =>
                plane.Row(Math.Clamp(site.Y + row * fields, 0, plane.Height - 1))[(site.Window * Region.WindowWidth)..];
            return (double)Distance(Row(a, rowA), Row(b, rowB), Region.WindowWidth) / Region.WindowWidth;
        }

        double Error(int row) => Mean(good, row, bad, row);
        double Step(Plane plane) => Mean(plane, 0, plane, -1);
        if (Math.Max(Error(-4) + Error(-2), Error(1) + Error(3)) < 2 * VisibleError)
        {
            return false;
        }

        // Later frames carry damage off the grid; there it counts only if the step itself is new.
        var offGrid = Math.Abs(site.Y - Math.Round(site.Y / gridPeriod) * gridPeriod);
        return offGrid <= fields
            ? Step(bad) > 1.15 * Step(good) || Step(bad) < 0.7 * Step(good) || Math.Abs(Error(-2) - Error(1)) > VisibleError
            : Step(bad) > 1.6 * Step(good) + 2;
    }

    private static int Distance(ReadOnlySpan<byte> a, ReadOnlySpan<byte> b, int length)
    {
        var sum = 0;
        for (var x = 0; x < length; x += Vector128<byte>.Count)
        {
            Vector128<byte> first = Vector128.Create(a[x..]), second = Vector128.Create(b[x..]);
            var (low, high) = Vector128.Widen(Vector128.Max(first, second) - Vector128.Min(first, second));
            sum += Vector128.Sum(low + high);
        }

        return sum;
    }
}
