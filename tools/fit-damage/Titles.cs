using System.Drawing;

namespace Framewatch.FitDamage;

/// <summary>Large letters, tiles, wipes and flashes: straight edges that come suddenly, in mid-shot, and are no damage.</summary>
internal static class Titles
{
    private static readonly string[] Words =
    [
        "THE FEEL", "HELLFIRE", "IN THEATRES", "LIFE", "ELITE FLEET", "THIS FALL", "2026", "EFFECT",
        "Chapter 1", "SALE", "TITLE",
    ];

    private static readonly string[] Fonts = ["Sans", "Sans\\:bold", "Sans\\:bold", "Serif\\:bold", "Monospace\\:bold"];

    private static readonly string[] Wipes =
    [
        "pixelize", "wipeup", "wipedown", "vuslice", "vdslice", "rectcrop", "squeezev", "slidedown",
        "horzopen", "horzclose", "wipetl",
    ];

    /// <param name="random">The scene's draws.</param>
    /// <param name="size">Of its pictures.</param>
    /// <param name="shot">Adds a shot, and returns its filters.</param>
    public static string Graph(Random random, Size size, Func<string> shot)
    {
        var ground = random.Next(5) switch
        {
            0 => $"{shot()}[a];{shot()}[b];[a][b]xfade={random.Pick(Wipes)}:{random.Between(0.2, 1.2)}:{random.Between(0.2, 1)}",
            1 => $"{shot()},drawbox=c={Colour(random)}:t=fill:enable='gte(n,{random.Pick([0, random.Next(30)])})'",
            2 => $"{shot()},eq=brightness='{random.Between(0.1, 0.5)}*random(0)-0.2':eval=frame",
            _ => shot(),
        };
        var overlays = Enumerable.Range(0, random.Next(1, 4))
            .Select(_ => random.Chance(0.7) ? Text(random, size) : Tiles(random, size));
        return $"{ground},format=yuv420p,{string.Join(',', overlays)}";
    }

    private static string Colour(Random random) => random.Pick(["black", "white", "white", $"0x{random.Next(1 << 24):x6}"]);

    private static string Text(Random random, Size size)
    {
        var (from, height) = (random.Next(TrainingScene.Frames - 10), (int)(size.Height * random.Between(0.07, 0.35)));
        var (x, y) = ("(w-tw)/2", $"{random.Next(size.Height - height)}");
        var flying = $"max(0,{from + random.Next(3, 15)}-n)*{random.Next(-40, 41)}";
        (x, y) = random.Next(4) switch { 0 => ($"{x}+{flying}", y), 1 => (x, $"{y}+{flying}"), _ => (x, y) };
        var words = string.Join(' ', random.GetItems(Words, random.Next(1, 4)));
        return $"drawtext=text='{words}':font='{random.Pick(Fonts)}':fontsize={height}:fontcolor={Colour(random)}:x='{x}':y='{y}'"
            + $":alpha='min(1,(n+1-{from})/{random.Pick([1, 1, 4, 10])})':enable='between(n,{from},{from + random.Next(6, 50)})'";
    }

    /// <summary>Rows of boxes that appear together or one by one, as in a table, a menu or a wipe of blocks.</summary>
    private static string Tiles(Random random, Size size)
    {
        var (columns, rows, first) = (random.Next(2, 12), random.Next(1, 4), random.Next(TrainingScene.Frames - 10));
        int width = size.Width / columns, height = random.Next(8, size.Height / 5), gap = random.Pick([0, 4, 12]);
        var (top, pace, colour) = (random.Next(size.Height - rows * height), random.Pick([0, 0, 1]), Colour(random));
        return string.Join(',',
            from tile in Enumerable.Range(0, columns * rows)
            where tile == 0 || random.Chance(0.8)
            let place = $"{tile % columns * width}:{top + tile / columns * (height + gap)}:{width - gap}:{height}"
            select $"drawbox={place}:{colour}:fill:enable='gte(n,{first + pace * (tile % columns + tile / columns)})'");
    }
}
