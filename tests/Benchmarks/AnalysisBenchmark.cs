using System.CommandLine;
using Framewatch.Analysis;
using Framewatch.Frames;

namespace Framewatch.Benchmarks;

/// <summary>Every picture detector on 1080p frames in memory, beside FFmpeg's five quality filters on the same frames.</summary>
internal static class AnalysisBenchmark
{
    private const string Chain = "blurdetect,blockdetect,freezedetect,blackdetect,signalstats";
    private const int Frames = 16;
    private const int Rounds = 5;

    public static Command Command()
    {
        var clips = Clip.FolderArgument();
        var command = new Command(
            "analysis", "Times the detectors against FFmpeg's filters, and by vector width and thread count.") { clips };
        command.SetAction(parsed => Run(parsed.GetRequiredValue(clips)));
        return command;
    }

    private static void Run(DirectoryInfo folder)
    {
        MarkdownTable.Start("Clip, as 1080p", "FFmpeg, ms", "Framewatch, ms", "Times as fast");
        List<double[]> all = [];
        (string Name, int Threads, AnalysisOptions Options)[] ways =
        [
            .. SimdSupport.Available.Reverse().Select(level =>
                (level == SimdLevel.Scalar ? "Scalar twin" : $"{(int)level} bits", 1, new AnalysisOptions { Simd = level })),
            ("Two threads, by stripes", 2, new AnalysisOptions { Parallelism = Parallelism.Stripes }),
            ("Two threads, by frames", 2, new AnalysisOptions { Parallelism = Parallelism.Frames }),
        ];
        foreach (var path in Clip.VideosIn(folder))
        {
            using var probe = Clip.Load(path, 1);
            if (probe.Format is not { Width: >= 1280, Height: >= 720 })
            {
                continue;
            }

            using var clip = Clip.Load(path, Frames, "scale=1920:1080");
            double[] times = [PeerTime(path, clip.Frames.Count), .. ways.Select(way => Time(clip, way.Threads, way.Options))];
            MarkdownTable.Row(clip.Name, $"{times[0]:F1}", $"{times[1]:F2}", $"{times[0] / times[1]:F1}");
            all.Add(times);
        }

        double Mean(int column) => all.Average(times => times[column]);
        MarkdownTable.Row("Mean", $"{Mean(0):F1}", $"{Mean(1):F2}", $"{Mean(0) / Mean(1):F1}");
        MarkdownTable.Start("Way", "ms a frame", "Times as fast as FFmpeg", "Against the widest on one thread");
        foreach (var (index, way) in ways.Index())
        {
            MarkdownTable.Row(
                way.Name, $"{Mean(index + 1):F2}", $"{Mean(0) / Mean(index + 1):F1}", $"{Mean(1) / Mean(index + 1):F2}");
        }
    }

    /// <summary>The filters alone: the time with them, less the time to start and read the same raw frames without.</summary>
    private static double PeerTime(string path, int frames)
    {
        var raw = Path.Combine(Path.GetTempPath(), $"framewatch-{Guid.NewGuid():N}.y4m");
        try
        {
            FFmpegProgram.Run(["-i", path, "-an", "-vf", "scale=1920:1080", "-frames:v", $"{frames}", "-vsync", "passthrough",
                "-pix_fmt", "yuv420p", raw]);
            Action Filter(string graph) => () =>
                FFmpegProgram.Run(["-threads", "1", "-filter_threads", "1", "-i", raw, "-vf", graph, "-f", "null", "-"]);
            var times = Timing.Medians(1, Filter(Chain), Filter("null"));
            return (times[0] - times[1]) / frames;
        }
        finally
        {
            File.Delete(raw);
        }
    }

    private static double Time(Clip clip, int threads, AnalysisOptions options)
    {
        using var pool = new StripePool(threads);
        var analyzer = new ChannelAnalyzer(pool, options);
        var scalar = options.Simd == SimdLevel.Scalar;
        Frame[] frames = [.. clip.Frames.Take(scalar ? 3 : Frames)];
        var time = Timing.Medians(scalar ? 1 : Rounds, () => Task.WaitAll(frames.Select(analyzer.AnalyzeAsync)))[0];
        analyzer.DisposeAsync().AsTask().Wait();
        return time / frames.Length;
    }
}
