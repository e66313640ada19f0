using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>The black bars around a picture, in pixels.</summary>
internal readonly record struct Bars(int Left, int Top, int Right, int Bottom)
{
    /// <summary>
    /// Limited-range black that was taken for full range and converted again is 30; if that is flagged as full range as
    /// well, it is 42.
    /// </summary>
    public const int BrightestBlack = 44;

    private const int Samples = 48;
    private const int Tolerance = 4;

    // A logo or a subtitle may sit in a bar.
    private const int Strays = Samples / 6;

    // A portrait picture on a 16:9 screen leaves 34 % on each side.
    private const double Widest = 0.4;

    // Up to here a bar may be on one side only, as blanking is.
    private const double Sliver = 0.03;

    // The grey ramp at the edge of a broadcast picture is as bright as lifted black, and would come and go as a sliver.
    private const int BrightestSliver = 34;

    // An edge that is too grey or too soft to be a bar ends within this depth, and differs from the picture by this much.
    private const int EdgeDepth = 12;
    private const int EdgeLevels = 8;

    public static unsafe Bars Find(View luma)
    {
        var (top, bottom) = Pair(luma.Row(0), luma.Stride, luma.Height, 1, luma.Width);
        var (left, right) = Pair(luma.Row(top), 1, luma.Width, luma.Stride, luma.Height - top - bottom);
        return new Bars(left, top, right, bottom);
    }

    /// <summary>These bars, and on a side with none the thin, dark edge that analogue and SD pictures often have.</summary>
    public unsafe Bars WithEdges(View luma)
    {
        var (width, height) = (luma.Width - Left - Right, luma.Height - Top - Bottom);
        var corner = luma.Row(Top) + Left;
        nint down = luma.Stride;
        return Math.Min(width, height) < 4 * Samples ? this : new Bars(
            Left > 0 ? Left : Edge(corner, 1, down, height),
            Top > 0 ? Top : Edge(corner, down, 1, width),
            Right > 0 ? Right : Edge(corner + width - 1, -1, down, height),
            Bottom > 0 ? Bottom : Edge(corner + (height - 1) * down, -down, 1, width));
    }

    /// <summary>
    /// An edge is darker than the picture all along its side, or lighter than a very dark one. An analogue picture's first
    /// and last lines are black for half their length.
    /// </summary>
    [MethodImpl(Kernel.Hot)]
    private static unsafe int Edge(byte* origin, nint inward, nint along, int length)
    {
        const int Probes = Samples / 3;
        int darker = 0, lighter = 0, blanked = 0;
        for (var probe = 0; probe < Probes; probe++)
        {
            var outermost = origin + (2 * probe + 1) * length / (2 * Probes) * along;
            darker += outermost[EdgeDepth * inward] - *outermost >= EdgeLevels ? 1 : 0;
            lighter += *outermost - outermost[EdgeDepth * inward] >= EdgeLevels ? 1 : 0;
            blanked += *outermost <= BrightestSliver && outermost[2 * inward] - *outermost >= EdgeLevels ? 1 : 0;
        }

        return Math.Max(darker, lighter) >= Probes - 1 || blanked > Probes / 3 ? EdgeDepth : 0;
    }

    /// <summary>The bars on two opposite sides. They must be of like size, so that a night sky is not taken for one.</summary>
    private static unsafe (int Near, int Far) Pair(byte* origin, nint inward, int depth, nint along, int length)
    {
        var near = Thickness(origin, inward, depth, along, length);
        var far = Thickness(origin + (depth - 1) * inward, -inward, depth, along, length);
        var limit = Math.Max((int)(depth * Sliver), 2 * Math.Min(near, far));
        return (near <= limit ? near : Math.Min(near, far), far <= limit ? far : Math.Min(near, far));
    }

    [MethodImpl(Kernel.Hot)]
    private static unsafe int Thickness(byte* origin, nint inward, int depth, nint along, int length)
    {
        if (length < Samples || depth < Samples)
        {
            return 0;
        }

        var step = length / Samples * along;
        origin += (length - length / Samples * (Samples - 1)) / 2 * along;
        if (CountBrighter(origin, step, BrightestBlack) >= Samples / 2)
        {
            return 0;
        }

        Span<byte> outermost = stackalloc byte[Samples];
        for (var i = 0; i < Samples; i++)
        {
            outermost[i] = origin[i * step];
        }

        outermost.Sort();
        var level = outermost[Samples / 2];
        for (var line = 0; line < depth * Widest; line++)
        {
            if (CountBrighter(origin + line * inward, step, level + Tolerance) > Strays)
            {
                // A bar ends in an edge; a dark scene just fades.
                var ends = CountBrighter(origin + (line + 3) * inward, step, level + Tolerance) > Samples / 3;
                return ends && (level <= BrightestSliver || line > depth * Sliver) ? line : 0;
            }
        }

        return 0;
    }

    [MethodImpl(Kernel.Inline)]
    private static unsafe int CountBrighter(byte* line, nint step, int level)
    {
        var count = 0;
        for (var i = 0; i < Samples; i++)
        {
            // The sign bit is 1 for a sample above the level.
            count += (level - line[i * step]) >>> 31;
        }

        return count;
    }
}
