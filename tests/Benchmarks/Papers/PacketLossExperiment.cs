using Framewatch.Analysis;
using Framewatch.Frames;
using Framewatch.Media;
using Framewatch.Transport;

namespace Framewatch.Benchmarks;

/// <summary>
/// Figures 4 and 5 of Milosavljevic and Zlokolica: progressive SD sequences, damaged at six levels in three series. The
/// paper names no codec or rate; this uses MPEG-2 at 4 Mbit/s, as DVB carries SD.
/// </summary>
internal static class PacketLossExperiment
{
    private const int Series = 3;

    private static readonly string[] Measures = ["PLMS", "Row borders", "`packet_loss`"];

    public static async Task RunAsync(string[] clips, int frames)
    {
        var folder = Directory.CreateTempSubdirectory("framewatch-");
        List<(string Clip, int Series, double[][] Levels)> runs = [];
        try
        {
            var (clean, damaged) = (Path.Combine(folder.FullName, "clean.ts"), Path.Combine(folder.FullName, "damaged.ts"));
            using var workers = new StripePool(Environment.ProcessorCount);
            foreach (var clip in clips)
            {
                Encode(clip, frames, clean);
                var undamaged = await MeasureAsync(clean, workers);
                for (var series = 1; series <= Series; series++)
                {
                    List<double[]> levels = [undamaged];
                    for (var level = 2; level <= BitErrors.MaxLevel; level++)
                    {
                        using var source = File.OpenRead(clean);
                        new BitErrors(level, seed: 10 * series + level).Apply(source, () => File.Create(damaged));
                        levels.Add(await MeasureAsync(damaged, workers));
                    }

                    runs.Add((Path.GetFileNameWithoutExtension(clip), series, [.. levels]));
                }
            }
        }
        finally
        {
            folder.Delete(recursive: true);
        }

        Print(runs);
    }

    private static void Encode(string clip, int frames, string stream) => FFmpegProgram.Run(
    [
        "-threads", "1", "-i", clip, "-an",
        "-vf", $"trim=end_frame={frames},scale=720:576,format=yuv420p,setfield=prog,loop=-1:{frames},settb=1/25,setpts=N", "-r",
        "25",
        "-frames:v", $"{frames}", "-c:v", "mpeg2video", "-b:v", "4M", "-g", "12", "-bf", "2", "-threads", "1", stream,
    ]);

    /// <summary>
    /// Each of <see cref="Measures"/>. The first two are pooled alike for each 50 frames, and averaged over the segments.
    /// </summary>
    private static async Task<double[]> MeasureAsync(string stream, StripePool workers)
    {
        using var reader = MediaReader.Open(new MediaInput(stream));
        await using var analyzer = new ChannelAnalyzer(workers, new AnalysisOptions());
        List<(Task<FrameResult> Result, double Borders)> frames = [];
        while (reader.Read() is { } frame)
        {
            using (frame)
            {
                frames.Add((analyzer.AnalyzeAsync(frame), RowBorders(frame[0])));
            }

            await frames[Math.Max(0, frames.Count - 3)].Result;
        }

        var results = await Task.WhenAll(frames.Select(frame => frame.Result));
        double Plms(FrameResult[] segment)
        {
            var builder = new SegmentBuilder();
            return (segment.Select(
                result => builder.Add(result, Health.Green, Profile.Default.Plms)).ToList()[^1] ?? builder.Current)?.Plms ?? 0;
        }

        return
        [
            results.Chunk(Segment.Length).Average(Plms),
            frames.Chunk(Segment.Length).Average(segment => Math.Sqrt(segment.Sum(frame => frame.Borders * frame.Borders))),
            results.Average(result => result["packet_loss"]) ?? 0,
        ];
    }

    /// <summary>
    /// In the manner of Rui, Li and Qiu's PIM, whose exact formula we lack: the step across each border between rows of
    /// macroblocks, relative to the step just above it, summed where it stands out. The constants are ours.
    /// </summary>
    private static double RowBorders(Plane luma)
    {
        const double StandsOut = 1.5;
        const double Visible = 6;
        double Step(int y)
        {
            ReadOnlySpan<byte> above = luma.Row(y - 1), below = luma.Row(y);
            var sum = 0;
            for (var x = 0; x < above.Length; x++)
            {
                sum += Math.Abs(above[x] - below[x]);
            }

            return (double)sum / above.Length;
        }

        var total = 0.0;
        for (var y = 16; y < luma.Height; y += 16)
        {
            var (across, inside) = (Step(y), Math.Max(1, Step(y - 1)));
            total += across > Visible && across > StandsOut * inside ? across / inside - 1 : 0;
        }

        return total;
    }

    private static void Print(List<(string Clip, int Series, double[][] Levels)> runs)
    {
        var levels = Enumerable.Range(0, BitErrors.MaxLevel).ToList();
        string[] headings = [.. levels.Select(level => $"Level {level + 1}")];
        static string Cell(double value) => value >= 100 ? $"{value:F0}" : value >= 1 ? $"{value:F1}" : $"{value:F3}";

        MarkdownTable.Start(["PLMS", "Series", .. headings]);
        runs.ForEach(run => MarkdownTable.Row([run.Clip, $"{run.Series}", .. run.Levels.Select(values => Cell(values[0]))]));

        MarkdownTable.Start(["Mean of the series", "Clip", .. headings, "Steps that rise"]);
        foreach (var (measure, name) in Measures.Index())
        {
            foreach (var clip in runs.GroupBy(run => run.Clip))
            {
                var means = levels.Select(level => Cell(clip.Average(run => run.Levels[level][measure])));
                var rises = clip.Sum(run => Trend.Rises(run.Levels.Select(values => values[measure])));
                MarkdownTable.Row([name, clip.Key, .. means, $"{rises} of {Series * (levels.Count - 1)}"]);
            }
        }

        MarkdownTable.Start("All clips together", "Rank correlation with the level");
        foreach (var (measure, name) in Measures.Index())
        {
            var pairs = runs.SelectMany(run => run.Levels.Select((values, level) => ((double)level, values[measure])));
            MarkdownTable.Row(name, $"{Trend.RankCorrelation([.. pairs]):F3}");
        }
    }
}
