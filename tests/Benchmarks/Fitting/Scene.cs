using System.Drawing;

namespace Framewatch.Benchmarks;

/// <summary>
/// A short programme made from a seed: one or two shots with graphics, coded, sent once whole and once with loss, and
/// shown by a box that may scale it. A negative seed makes a busy one that is never damaged: many graphics, insets and
/// cuts, either uncoded like a box's own menus or coded coarsely.
/// </summary>
internal sealed class Scene
{
    public const int Frames = 30;
    private const int Packet = 188;
    private const string Lossless = "-c:v libx264 -preset ultrafast -qp 0";
    private const string Coarse = "-c:v mpeg2video -q:v 31 -g 8";

    private static readonly Size[] CodedSizes =
        [new(640, 360), new(640, 480), new(720, 480), new(720, 576), new(720, 576), new(960, 540), new(1280, 720), new(1280, 720),
            new(1920, 1080)];

    private readonly int seed;
    private readonly List<string> inputs = [];
    private readonly string graph;
    private readonly string codec;
    private readonly string concealment;
    private readonly string display;

    public Scene(Footage footage, int seed)
    {
        this.seed = seed;
        var random = new Random(seed & int.MaxValue);
        var size = random.Pick(IsBusy ? CodedSizes[..^2] : CodedSizes);
        var shown = size.Height < 1080 && random.Chance(IsBusy ? 0.15 : 0.4)
            ? random.Pick([new Size(1280, 720), new Size(1920, 1080)]) : size;
        GridPeriod = 16.0 * shown.Height / size.Height;
        graph = Edit(footage, random, size);

        var woven = size.Height is 480 or 576 or 1080 && shown == size && random.Chance(0.45);
        var flagged = woven && random.Chance(0.75);
        graph += $",{Footage.Graphics(random, size, IsBusy)}{(woven ? ",tinterlace=interleave_top,settb=1/25,setpts=N" : "")}";
        graph += $",setfield={(flagged ? "tff" : "prog")},{Spoil(random, size)}";
        codec = (IsBusy ? random.Pick([Lossless, Lossless, Lossless, Coarse, Codec(random)]) : Codec(random))
            + (flagged ? " -flags +ildct+ilme" : "");
        concealment = random.Pick(
            ["guess_mvs+deblock", "guess_mvs+deblock", "guess_mvs+deblock", "favor_inter", "favor_inter", "guess_mvs", "0"]);
        display = $"scale={shown.Width}:{shown.Height}:flags={random.Pick(["bicubic", "bicubic", "bilinear", "lanczos"])}"
            + (random.Chance(0.1) ? $",noise=alls={random.Next(2, 7)}:allf=t" : "");
    }

    private bool IsBusy => seed < 0;

    /// <summary>The footage that it was made from.</summary>
    public List<string> Sources { get; } = [];

    /// <summary>The height of a macroblock as it is shown.</summary>
    public double GridPeriod { get; }

    /// <summary>What the box shows without and with the damage. Streams are kept in the folder for the next fit.</summary>
    public (Clip Good, Clip? Bad) Show(DirectoryInfo folder)
    {
        var (sent, received) = (Path.Combine(folder.FullName, $"{seed}.ts"), Path.Combine(folder.FullName, $"{seed}-lossy.ts"));
        var random = new Random(~seed);
        var painted = random.Chance(0.12);
        if (!File.Exists(received))
        {
            FFmpegProgram.Run([.. inputs, "-filter_complex", graph, "-an", "-r", "25", "-frames:v", $"{Frames}", "-threads", "1",
                .. codec.Split(' '), sent]);
            File.WriteAllBytes(received, Lose(File.ReadAllBytes(sent), new Random(seed)));
        }

        var good = Clip.Load(sent, Frames, display);
        if (IsBusy)
        {
            return (good, null);
        }

        var bad = Clip.Load(painted ? sent : received, Frames, display, "-ec", concealment, "-max_error_rate", "1");
        if (painted)
        {
            StripePainter.Paint(bad, GridPeriod, random);
        }

        return (good, bad);
    }

    /// <summary>Faults that are not transmission damage, and must not look like it.</summary>
    private static string Spoil(Random random, Size size) => random.Next(16) switch
    {
        0 => $"gblur=sigma={random.Between(0.6, size.Height / 200.0)}",
        1 => $"noise=alls={random.Next(5, 20)}:allf=t",
        2 => $"unsharp=5:5:{random.Between(0.5, 2)}",
        3 => $"eq=brightness='0.15*sin(n*{random.Between(0.1, 3)})':eval=frame",
        4 => $"eq=contrast={random.Between(0.4, 1.6)}:brightness={random.Between(-0.2, 0.2)}",
        5 => $"fade=in:{random.Next(5)}:{random.Next(5, 25)}",
        _ => "null",
    };

    private static string Codec(Random random)
    {
        var structure = $"-g {random.Pick([8, 12, 15, 25])} -bf {random.Pick([0, 2, 2, 3])}";
        return random.NextDouble() switch
        {
            < 0.45 => $"-c:v mpeg2video -q:v {random.Pick([2, 3, 4, 4, 5, 6, 8, 12, 20, 31])} {structure}",
            < 0.95 => $"-c:v libx264 -preset veryfast -crf {random.Pick([18, 20, 22, 24, 27, 32, 38])} "
                + $"-slices {random.Pick([1, 2, 4, 4, 8])} {structure}",
            _ => $"-c:v libx265 -preset ultrafast -crf {random.Next(20, 32)} -x265-params log-level=none:pools=none {structure}",
        };
    }

    /// <summary>Drops datagrams, but none that starts a picture, so that both decodes keep the same frames.</summary>
    private static byte[] Lose(byte[] stream, Random random)
    {
        var packets = stream.Chunk(Packet).ToArray();
        var lost = new bool[packets.Length];
        var burst = random.Pick([1, 7, 7, 7, 14]);
        var first = random.Chance(0.15) ? 0 : packets.Length / 8;
        for (int losses = random.Pick([3, 6, 10, 16, 30]), tries = 0; losses > 0 && tries < 500
            && packets.Length > 2 * burst; tries++)
        {
            var start = random.Next(first, packets.Length - burst);
            if (packets.AsSpan(start, burst).ToArray().All(packet => packet[1] == 0x01 && packet[2] == 0x00))
            {
                Array.Fill(lost, true, start, burst);
                losses--;
            }
        }

        return [.. packets.Where((_, index) => !lost[index]).SelectMany(packet => packet)];
    }

    private string Edit(Footage footage, Random random, Size size)
    {
        string Shot(Size of)
        {
            var (name, input, filter) = footage.Shot(random, of, IsBusy);
            Sources.Add(name);
            inputs.AddRange(input);
            return $"[{Sources.Count - 1}:v:0]{filter}";
        }

        var at = random.Next(3, Frames - 5);
        var inset = new Size(
            (int)(size.Width * random.Between(0.25, 0.6)) & ~1, (int)(size.Height * random.Between(0.25, 0.6)) & ~1);
        var (x, y) = (random.Next(size.Width - inset.Width), random.Next(size.Height - inset.Height));
        var transition = random.Pick(["fade", "fade", "wipeleft", "slideleft", "slideup", "circleopen"]);
        if (IsBusy && random.Chance(0.45))
        {
            var (top, from) = (y & random.Pick([~15, ~0]), random.Pick([0, at]));
            var ground = random.Chance(0.5) ? Shot(size) : $"{Shot(size)},trim=end_frame={at}[c];{Shot(size)}[d];[c][d]concat";
            var part = inset with { Width = random.Pick([inset.Width, inset.Width, size.Width]), Height = inset.Height & ~15 };
            return $"{ground}[a];{Shot(part)}[b];"
                + $"[a][b]overlay={Math.Min(x, size.Width - part.Width)}:{top}:enable='gte(n,{from})'";
        }

        return random.NextDouble() switch
        {
            < 0.55 => Shot(size),
            < 0.8 => $"{Shot(size)},trim=end_frame={at}[a];{Shot(size)}[b];[a][b]concat",
            < 0.87 => $"{Shot(size)}[a];{Shot(size)}[b];"
                + $"[a][b]xfade={transition}:{random.Between(0.2, 0.8)}:{at / 25.0},format=yuv420p",
            < 0.97 => $"{Shot(size)}[a];{Shot(inset)}[b];[a][b]overlay={x}:{y}",
            _ => $"{Shot(size)}[a];{Shot(size with { Height = inset.Height })}[b];[a][b]overlay",
        };
    }
}
