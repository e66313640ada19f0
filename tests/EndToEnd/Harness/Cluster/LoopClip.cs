using System.Globalization;
using System.Text.Json.Nodes;

namespace Framewatch.Harness;

internal sealed record Span(string Kind, long First, long Last);

/// <summary>A clip for a node to play round and round, with what <c>analyze</c> makes of it so played.</summary>
internal sealed class LoopClip
{
    private const int Seconds = 12;
    private const int Rounds = 3;

    /// <summary>The drifting tiles of <see cref="Footage"/>.</summary>
    private const string Tiles = "50+mod(73*floor((3*X+Y+3*N)/37)+151*floor((3*Y-X+5000)/41),150)";

    private readonly List<(float Plm, float CogAcr)> values = [];
    private readonly List<Span> alarms = [];
    private int frames;

    public required string Path { get; init; }

    /// <param name="path">An .mkv file to make.</param>
    /// <param name="size">Such as 160x90.</param>
    /// <param name="rate">Frames a second.</param>
    /// <param name="faulty">Frozen, black or silent for most of the time, so that most hand-overs fall within an alarm.</param>
    public static async Task<LoopClip> MakeAsync(string path, string size, int rate, bool faulty)
    {
        var (still, thawed) = (rate, (6 * rate) - 1);

        // The bar's edges cross the rows of macroblocks, which gives plm something to count.
        var picture = $"color=s={size}:r={rate}:d={Seconds},format=yuv420p,geq=lum='{Tiles}':cb=128:cr=128,"
            + "noise=alls=3:allf=t[tiles];color=white:s=72x16[bar];[tiles][bar]overlay=40:'mod(2*n,64)':shortest=1";
        await ChildProcess.RunFFmpegAsync(
        [
            "-filter_complex",
            faulty
                ? $"{picture},split[a][b];[a][b]freezeframes={still}:{thawed}:{still},drawbox=t=fill:enable='between(t,7,10.9)';"
                    + $"sine=r=48000:d={Seconds}:samples_per_frame={48000 / rate},volume=0:enable='between(t,2,9)'"
                : picture,
            "-c:v", "rawvideo", "-c:a", "pcm_s16le", path,
        ]);
        var (looped, table) = ($"{path}.looped.mkv", $"{path}.csv");
        await ChildProcess.RunFFmpegAsync("-stream_loop", $"{Rounds - 1}", "-i", path, "-c", "copy", looped);
        var report = (await ChildProcess.RunFramewatchAsync("analyze", looped, "--json", "--frames", table)).Expect(0, 1).Output;

        var rows = (await File.ReadAllLinesAsync(table)).Select(line => line.Split(',')).ToList();
        var (plm, cogAcr) = (Array.IndexOf(rows[0], "plm"), Array.IndexOf(rows[0], "cogacr"));
        var clip = new LoopClip { Path = path, frames = (rows.Count - 1) / Rounds };
        clip.values.AddRange(rows.Skip(1).Select(row => (Parse(row[plm]), Parse(row[cogAcr]))));
        clip.alarms.AddRange(JsonNode.Parse(report)!["alarms"]!.AsArray()
            .Select(alarm => new Span((string)alarm!["kind"]!, (long)alarm["first_frame"]!, (long)alarm["last_frame"]!)));
        return clip;

        static float Parse(string cell) => cell == "" ? float.NaN : float.Parse(cell, CultureInfo.InvariantCulture);
    }

    /// <summary>Every round after the first is as the second.</summary>
    public (float Plm, float CogAcr) ValuesOf(long frame) => values[(int)(frame < frames ? frame : frames + (frame % frames))];

    /// <summary>Those that begin below <paramref name="end"/>.</summary>
    public IEnumerable<Span> AlarmsBelow(long end) => Enumerable.Range(0, (int)(end / frames) + 1)
        .SelectMany(round => alarms.Where(alarm => alarm.First / frames == Math.Min(round, 1))
            .Select(alarm => (Alarm: alarm, Shift: Math.Max(0, round - 1) * (long)frames)))
        .Select(copy => copy.Alarm with { First = copy.Alarm.First + copy.Shift, Last = copy.Alarm.Last + copy.Shift })
        .Where(alarm => alarm.First < end);
}
