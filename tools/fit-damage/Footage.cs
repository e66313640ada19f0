using System.Drawing;

namespace Framewatch.FitDamage;

/// <summary>What scenes are made from, and the FFmpeg filters that vary it.</summary>
internal sealed record Footage(Video[] Videos, string[] Photographs, string[] Screens)
{
    private static readonly string[] Generators =
        ["testsrc2", "testsrc2", "testsrc", "mandelbrot", "smptehdbars", "life=mold=10:ratio=0.2", "cellauto=rule=110",
            "rgbtestsrc"];

    private static readonly string[] Words =
        ["Breaking news", "LIVE", "Markets close higher after a day of losses", "HELLO THERE, EVERYONE", "Weather at ten",
            "Full time 2 - 1"];

    /// <summary>A long video comes more often than a short one, but not in proportion, as it repeats itself.</summary>
    public Video PickVideo(Random random)
    {
        static double Weight(Video video) => Math.Sqrt(Math.Max(10, video.Seconds));
        var left = random.Between(0, Videos.Sum(Weight));
        return Array.Find(Videos, video => (left -= Weight(video)) <= 0) ?? Videos[^1];
    }

    /// <summary>One shot: FFmpeg's input arguments, and filters that make it endless, 25 fps and of the size.</summary>
    /// <param name="random">The scene's draws.</param>
    /// <param name="video">What to show, unless a photograph, a menu or a pattern is drawn.</param>
    /// <param name="size">The size to give it.</param>
    /// <param name="busy">Whether menus and patterns should come more often.</param>
    public (string[] Input, string Filter) Shot(Random random, Video video, Size size, bool busy)
    {
        var fit = $"scale={size.Width}:{size.Height},setsar=1,format=yuv420p,settb=1/25,setpts=N,fps=25";
        var choice = busy && random.Chance(0.3) ? random.Between(0.85, 1) : random.NextDouble();
        if (choice < 0.82)
        {
            var zoom = random.Chance(0.65) ? 1 : random.Between(0.55, 1);
            var crop = $"crop=iw*{zoom}:ih*{zoom}:(iw-ow)*{random.NextDouble()}:(ih-oh)*{random.NextDouble()}";
            var pace = random.Pick(["fps=25", "fps=25", "fps=25", "null", "framestep=2"]);
            var filter = $"select=key+selected_n,setpts=PTS-STARTPTS,trim=start_frame={random.Next(30)},{pace},{crop}";
            return (video.From(random), $"{filter},{Turn(random)},{fit},tpad=stop_mode=clone:stop=200");
        }

        if (choice < 0.96)
        {
            var photograph = choice < 0.89;
            var path = random.Pick(photograph ? Photographs : Screens);
            return (["-i", path], $"format=yuv420p,{(photograph ? Pan(random, size) : Menu(random, size))},{fit}");
        }

        var generator = random.Pick(Generators);
        var sized = $"{generator}{(generator.Contains('=') ? ':' : '=')}s={size.Width}x{size.Height}:r=25";
        return (["-f", "lavfi", "-i", sized], fit);
    }

    /// <summary>
    /// What a broadcaster or a box lays over the picture: all of it has sharp horizontal edges, and none is damage.
    /// </summary>
    public static string Graphics(Random random, Size size, bool busy)
    {
        List<string> filters = ["null"];
        for (var count = busy ? random.Pick([0, 2, 3, 6, 9]) : random.Pick([0, 0, 0, 1, 1, 2]); count > 0; count--)
        {
            var from = random.Chance(0.3) ? 0 : random.Next(TrainingScene.Frames);
            var when = $"enable='between(n,{from},{from + random.Next(8, 40)})'";
            var (y, height) =
                (random.Next(size.Height / 2) + random.Pick([0, size.Height * 2 / 5]), random.Next(12, size.Height / 6));
            (y, height) = random.Chance(busy ? 0.6 : 0.3) ? (y & ~15, (height + 15) & ~15) : (y, height);
            var x = random.Chance(0.5) ? 0 : random.Next(size.Width / 2);
            var box = $"x={x}:y={y}:w={(random.Chance(0.6) ? size.Width - 2 * x : random.Next(40, size.Width - x))}:h={height}";
            var colour = $"{random.Pick(["black", "white", $"0x{random.Next(1 << 24):x6}"])}@{random.Pick([1, 1, 0.8, 0.5])}";
            var text =
                $"drawtext=text='{random.Pick(Words).Replace(",", "")}':fontsize={Math.Min(height * 2 / 3, size.Height / 14)}:"
                + $"fontcolor={random.Pick(["white", "yellow", "black"])}:{when}";
            filters.Add(random.Next(5) switch
            {
                0 => $"drawbox={box}:c={colour}:t=fill:{when},{text}:x=w-n*{random.Next(2, 12)}-w/2:y={y + height / 6}",
                1 => $"drawbox={box}:c={colour}:t={random.Pick(["fill", "fill", "2", "5"])}:{when}",
                2 => $"{text}:x=(w-tw)/2:y={y}:box=1:boxcolor={colour}:boxborderw={random.Next(10)}",
                3 => $"{text}:x=(w-tw)/2:y={y}-n*{random.Pick([0, 0, 2, 5])}:borderw=2",
                _ => $"drawbox={box}:c={colour}:t=fill:{when},{text}:x={x + 10}:y={y + height / 6}",
            });
        }

        if (random.Chance(0.08))
        {
            var (width, height) = random.Chance(0.6)
                ? (size.Width, size.Height * 3 / 4 & ~1) : (size.Width * 3 / 4 & ~1, size.Height);
            filters.Insert(random.Next(2) * filters.Count, $"scale={width}:{height},pad={size.Width}:{size.Height}:-1:-1");
        }

        return string.Join(',', filters);
    }

    private static string Turn(Random random) => random.Pick(["null", "null", "null", "hflip", "vflip", "negate"]);

    private static string Pan(Random random, Size size)
    {
        var (across, down) = (random.Between(-1, 1) * random.Pick([0.2, 1]), random.Between(-1, 1) * random.Pick([0, 0.2, 1]));
        return $"{Turn(random)},scale={size.Width * 3 / 2}:{size.Height * 3 / 2},loop=-1:1,"
            + $"crop=iw*0.8:ih*0.8:(iw-ow)*(0.5+n*{across / TrainingScene.Frames / 2}):(ih-oh)*(0.5+n*{down / TrainingScene.Frames / 2}):exact=1";
    }

    // Lists jump or glide when a key is pressed.
    private static string Menu(Random random, Size size)
    {
        var move = random.Pick(
            ["0", $"floor(n/{random.Next(3, 12)})*{random.Between(0.05, 0.3)}", $"n*{random.Between(0.005, 0.033)}"]);
        var (x, y) = random.Chance(0.7) ? ("0.5", move) : (move, "0.5");
        return $"scale={size.Width * 5 / 4 & ~1}:{size.Height * 5 / 4 & ~1},loop=-1:1,"
            + $"crop={size.Width}:{size.Height}:(iw-ow)*{x}:(ih-oh)*{y}";
    }
}
