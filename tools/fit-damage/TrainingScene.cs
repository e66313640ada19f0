using System.Drawing;
using System.Security.Cryptography;

namespace Framewatch.FitDamage;

/// <summary>
/// A short programme made from a seed: one or two shots with graphics, coded, sent once whole and a few times with loss,
/// and shown by a box that may scale it. Some are a stretch of a video's own stream, as its encoder made it. A negative
/// seed makes a busy one that is never damaged: many graphics, insets and cuts, either uncoded like a box's own menus or
/// coded coarsely. From <see cref="FirstTitle"/> down, it has the <see cref="Titles"/> of a film or an advert instead.
/// </summary>
internal sealed class TrainingScene
{
    public const int Frames = 60;
    public const int FirstTitle = -100_000;

    private const int Packet = 188;
    private const string Lossless = "-c:v libx264 -preset ultrafast -qp 0";
    private const string Coarse = "-c:v mpeg2video -q:v 31 -g 8";

    private static readonly Size Standard = new(720, 576);
    private static readonly Size[] CodedSizes =
        [new(640, 360), new(640, 480), new(720, 480), Standard, new(960, 540), new(1280, 720), new(1280, 720), new(1920, 1080)];

    private readonly int seed;
    private readonly List<string> encoding = [];
    private readonly string display;
    private int shots;

    public TrainingScene(Footage footage, int seed)
    {
        this.seed = seed;
        var random = new Random(HashOf(seed, 0));
        var video = footage.PickVideo(random);
        var isCopy = !IsBusy && video.Codec is "h264" or "mpeg2video" && video.Seconds > 12 && random.Chance(0.15);
        var size = isCopy || (video.Size.Height <= 1080 && random.Chance(0.45))
            ? video.Size
            : random.Pick(IsBusy ? CodedSizes[..^1] : CodedSizes);
        var shown = size;
        if (!isCopy && random.Chance(IsBusy ? 0.15 : 0.35))
        {
            size = random.Chance(0.6) ? Standard : random.Pick(CodedSizes[..^1]);
            shown = random.Pick([video.Size, video.Size, new Size(1280, 720), new Size(1920, 1080)]);
        }

        GridPeriod = 16.0 * shown.Height / size.Height;
        display = $"scale={shown.Width}:{shown.Height}:flags={random.Pick(["bicubic", "bicubic", "bilinear", "lanczos"])}"
            + (random.Chance(0.06) ? $",noise=alls={random.Next(2, 7)}:allf=t" : "");
        if (isCopy)
        {
            encoding.AddRange([.. video.From(random), "-map", "0:v:0", "-c:v", "copy"]);
            return;
        }

        if (seed <= FirstTitle)
        {
            var titles = Titles.Graph(random, size, () => Shot(footage, random, video, size));
            Encode(titles, random.Pick([Lossless, Codec(random), Codec(random), Starved(random)]));
            return;
        }

        var graph = Edit(footage, random, video, size);
        var woven = size.Height is 480 or 576 or 1080 && shown == size && random.Chance(0.35);
        var flagged = woven && random.Chance(0.75);
        graph += $",{Footage.Graphics(random, size, IsBusy)}{(woven ? ",tinterlace=interleave_top,settb=1/25,setpts=N" : "")}";
        graph += $",setfield={(flagged ? "tff" : "prog")},{Spoil(random, size)}";
        var codec = IsBusy ? random.Pick([Lossless, Lossless, Coarse, Codec(random)]) : Codec(random);
        Encode(graph, codec + (flagged ? " -flags +ildct+ilme" : ""));
    }

    /// <summary>How many damaged versions it has.</summary>
    public int Versions => IsBusy ? 0 : 3;

    /// <summary>The height of a macroblock as it is shown.</summary>
    public double GridPeriod { get; }

    private bool IsBusy => seed < 0;

    /// <summary>What the box shows of the whole stream, which is made first unless the folder has it.</summary>
    public Clip ShowWhole(DirectoryInfo folder)
    {
        var sent = Sent(folder);
        if (!File.Exists(sent))
        {
            FFmpegProgram.Run([.. encoding, "-an", "-frames:v", $"{Frames}", "-f", "mpegts", sent + ".part"]);
            File.Move(sent + ".part", sent);
        }

        return Clip.Load(sent, Frames, display);
    }

    /// <summary>What it shows with one version of the damage. Call <see cref="ShowWhole"/> first.</summary>
    public Clip ShowDamaged(DirectoryInfo folder, int version)
    {
        var random = new Random(HashOf(seed, 1 + version));
        if (random.Chance(0.1))
        {
            var painted = ShowWhole(folder);
            StripePainter.Paint(painted, GridPeriod, random);
            return painted;
        }

        var received = Path.ChangeExtension(Sent(folder), ".lossy.ts");
        File.WriteAllBytes(received, Lose(File.ReadAllBytes(Sent(folder)), random));
        var concealment = random.Chance(0.08)
            ? random.Pick(["guess_mvs", "0"])
            : random.Pick(["guess_mvs+deblock", "guess_mvs+deblock", "guess_mvs+deblock", "favor_inter", "favor_inter"]);
        var clip = Clip.Load(received, Frames, display, "-ec", concealment, "-max_error_rate", "1");
        File.Delete(received);
        return clip;
    }

    /// <summary>Neighbouring seeds give <see cref="Random"/> similar first draws, so they are spread out.</summary>
    private static int HashOf(int seed, int use) => BitConverter.ToInt32(SHA256.HashData(BitConverter.GetBytes(seed * 8 + use)));

    private string Sent(DirectoryInfo folder) => Path.Combine(folder.FullName, $"scene{seed}.ts");

    /// <summary>Faults that are not transmission damage, and must not look like it.</summary>
    private static string Spoil(Random random, Size size) => random.Next(24) switch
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
        var structure = $"-g {random.Pick([8, 12, 12, 15, 25, 25])} -bf {random.Pick([0, 2, 2, 3])}";
        return random.NextDouble() switch
        {
            < 0.55 => $"-c:v mpeg2video -q:v {random.Pick([2, 3, 4, 4, 4, 5, 6, 8, 12, 24])} {structure}",
            < 0.98 => $"-c:v libx264 -preset veryfast -crf {random.Pick([18, 20, 20, 22, 24, 28, 34])} "
                + $"-slices {random.Pick([1, 2, 4, 4, 8])} {structure}",
            _ => $"-c:v libx265 -preset ultrafast -crf {random.Next(20, 32)} -x265-params log-level=none:pools=none {structure}",
        };
    }

    /// <summary>An encoder with far too few bits leaves blocks behind, much as lost data does.</summary>
    private static string Starved(Random random) =>
        $"-c:v libx264 -preset {random.Pick(["ultrafast", "veryfast"])} -crf {random.Next(36, 49)} -g 50";

    /// <summary>Drops datagrams, but none that starts a picture, so that both decodes keep the same frames.</summary>
    private static byte[] Lose(byte[] stream, Random random)
    {
        var packets = stream.Chunk(Packet).ToArray();
        var lost = new bool[packets.Length];
        var burst = random.Pick([1, 7, 7, 7, 7, 14]);
        var first = random.Chance(0.08) ? 0 : packets.Length / 8;
        for (int losses = random.Pick([2, 3, 5, 5, 8, 12, 20]), tries = 0; losses > 0 && tries < 500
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

    private void Encode(string graph, string codec) => encoding.AddRange(
        ["-filter_complex_threads", "1", "-filter_complex", graph, "-r", "25", "-threads", "1", .. codec.Split(' ')]);

    /// <summary>
    /// Adds an input, and returns the filters that make a shot of it. The first shot is of the scene's own video.
    /// </summary>
    private string Shot(Footage footage, Random random, Video video, Size size)
    {
        var (input, filter) = footage.Shot(random, shots == 0 ? video : footage.PickVideo(random), size, IsBusy);
        encoding.AddRange(input);
        return $"[{shots++}:v:0]{filter}";
    }

    private string Edit(Footage footage, Random random, Video video, Size size)
    {
        string Shot(Size of) => this.Shot(footage, random, video, of);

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
            < 0.68 => Shot(size),
            < 0.86 => $"{Shot(size)},trim=end_frame={at}[a];{Shot(size)}[b];[a][b]concat",
            < 0.92 => $"{Shot(size)}[a];{Shot(size)}[b];"
                + $"[a][b]xfade={transition}:{random.Between(0.2, 0.8)}:{at / 25.0},format=yuv420p",
            < 0.98 => $"{Shot(size)}[a];{Shot(inset)}[b];[a][b]overlay={x}:{y}",
            _ => $"{Shot(size)}[a];{Shot(size with { Height = inset.Height })}[b];[a][b]overlay",
        };
    }
}
