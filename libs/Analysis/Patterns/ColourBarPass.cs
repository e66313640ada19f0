using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>
/// SMPTE, EBU and HD bars at 75 or 100 % all run yellow, cyan, green, magenta, red, blue in equal widths; each sampled row
/// is tested for that run.
/// </summary>
internal sealed unsafe class ColourBarPass(FrameWork work) : Pass(work), IPass<ColourBarPass>
{
    private const int Rows = 20;
    private const int Samples = 96;
    private const int NarrowestBar = Samples / 14;
    private const int MostStrays = Samples / 8;

    // Bars at 75 % are over 80 from grey in U and V together.
    private const int Saturated = 50;

    // As bits: red 4, green 2, blue 1.
    private static readonly byte[] Hues = [6, 3, 2, 5, 4, 1];

    private readonly (int Seen, int Showing)[] stripes = new (int, int)[work.Stripes];

    /// <summary>The share of the rows that show bars; NaN if all are masked.</summary>
    public double Share => (double)stripes.Sum(stripe => stripe.Showing) / stripes.Sum(stripe => stripe.Seen);

    public static ColourBarPass Create(FrameWork work) => new(work);

    [MethodImpl(Kernel.Hot)]
    public override void Run(Stripe stripe)
    {
        var (region, bars) = (Work.Region, Work.Region.Bars);
        var (width, height) = (Work.Width - bars.Left - bars.Right, Work.Height - bars.Top - bars.Bottom);
        var (seen, showing) = (0, 0);
        for (var row = 0; row < Rows; row++)
        {
            var y = bars.Top + (2 * row + 1) * height / (2 * Rows);
            if (y >= stripe.Top && y < stripe.Bottom && region.Unmasked[region.CellAt(Work.Width / 2, y)])
            {
                seen++;

                // Clearing the lowest bit makes the row start on a whole U, V pair.
                showing += ShowsBars(stripe.Chroma.Row(y / 2) + (bars.Left & ~1), width / 2) ? 1 : 0;
            }
        }

        stripes[stripe.Index] = (seen, showing);
    }

    [MethodImpl(Kernel.Hot)]
    private static bool ShowsBars(byte* pairs, int count)
    {
        Span<int> widths = stackalloc int[Hues.Length];
        var (bar, strays) = (0, 0);

        // Most rows of most pictures end early: with too many strays, or no room left for the bars still to come.
        for (var i = 0; i < Samples && strays <= MostStrays; i++)
        {
            if (i + (Hues.Length - 1 - bar) * NarrowestBar > Samples)
            {
                return false;
            }

            var pair = pairs + 2 * ((2 * i + 1) * count / (2 * Samples));
            var hue = HueOf(pair[0] - 128, pair[1] - 128);
            if (hue == 0)
            {
                continue;
            }

            bar += bar + 1 < Hues.Length && hue == Hues[bar + 1] && widths[bar] > 0 ? 1 : 0;
            widths[bar] += hue == Hues[bar] ? 1 : 0;
            strays += hue != Hues[bar] ? 1 : 0;
        }

        widths.Sort();
        return widths[0] >= NarrowestBar && widths[^1] <= widths[0] * 3 / 2 && strays <= MostStrays;
    }

    /// <summary>Which of red, green and blue are on; 0 for a colour that is not saturated.</summary>
    [MethodImpl(Kernel.Inline)]
    private static int HueOf(int u, int v)
    {
        if (Branchless.Abs(u) + Branchless.Abs(v) < Saturated)
        {
            return 0;
        }

        // Each primary less luma, between the matrices of BT.601 and BT.709, in 16ths.
        int red = 24 * v, green = -4 * u - 9 * v, blue = 29 * u;
        var middle = (Math.Max(red, Math.Max(green, blue)) + Math.Min(red, Math.Min(green, blue))) / 2;
        return (red > middle ? 4 : 0) | (green > middle ? 2 : 0) | (blue > middle ? 1 : 0);
    }
}
