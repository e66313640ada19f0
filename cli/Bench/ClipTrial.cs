using Framewatch.Analysis;
using Framewatch.Frames;
using Scan = Framewatch.Frames.Scan;

namespace Framewatch.Cli;

/// <summary>Everything that is timed on one clip. Times are milliseconds a frame.</summary>
/// <param name="Name">The clip's.</param>
/// <param name="FFmpegMs">Null if FFmpeg's filters could not be run.</param>
/// <param name="Ms">By the name of each way of running the detectors.</param>
/// <param name="Codec">Packing and unpacking.</param>
internal sealed record ClipTrial(string Name, double? FFmpegMs, Dictionary<string, double> Ms, CodecTrial Codec)
{
    public const string ByStripes = "stripes";
    public const string ByFrames = "frames";
    public const string SeparateChannels = "apart";
    public const string ManyChannels = "channels";
    public const int Channels = 10;

    private const int ScalarFrames = 2;

    /// <summary>The vector widths of this processor, widest first.</summary>
    public static SimdLevel[] Widths { get; } = [.. SimdSupport.Available.Where(level => level != SimdLevel.Scalar).Reverse()];

    public static (string Name, PictureFormat Format)[] Sizes { get; } =
    [
        ("576i", new(720, 576, Scan: Scan.TopFieldFirst)), ("720p", new(1280, 720)),
        ("1080i", new(1920, 1080, Scan: Scan.TopFieldFirst)), ("2160p", new(3840, 2160)),
    ];

    public static ClipTrial Run(LoadedClip clip, Timing timing)
    {
        using var hd = clip.Scaled(new PictureFormat(1920, 1080));
        List<LoadedClip> scaledClips =
            [.. Sizes.Index().Select(size => clip.Scaled(size.Item.Format, size.Index == 0 ? Channels : 1))];
        var workloads =
            Widths.ToDictionary(level => $"{level}", level => new AnalysisWorkload(hd.Frames, new() { Simd = level }));
        try
        {
            // Twice over, so that the start and the end, when one worker has nothing to do, count for little.
            using var twice = hd.Scaled(hd.Format, times: 2);
            workloads[ByStripes] = new(twice.Frames, new() { Parallelism = Parallelism.Stripes }, threads: 2);
            workloads[ByFrames] = new(twice.Frames, new() { Parallelism = Parallelism.Frames }, threads: 2);
            workloads[SeparateChannels] = new(twice.Frames, new() { Parallelism = Parallelism.Frames }, threads: 2, channels: 2);
            workloads[ManyChannels] = new(scaledClips[0].Frames, channels: Channels);
            foreach (var (size, scaled) in Sizes.Zip(scaledClips))
            {
                workloads[size.Name] = new(scaled.Frames);
            }

            var times = workloads.Zip(timing.Medians([.. workloads.Values.Select(workload => (Action)workload.Run)]))
                .ToDictionary(pair => pair.First.Key, pair => pair.Second / pair.First.Value.Frames);
            using var scalar = new AnalysisWorkload([.. hd.Frames.Take(ScalarFrames)], new() { Simd = SimdLevel.Scalar });
            times[$"{SimdLevel.Scalar}"] = timing.Once.Medians(scalar.Run)[0] / scalar.Frames;
            return new ClipTrial(clip.Name, FFmpegChain.Time(hd), times, CodecTrial.Run(clip, Widths, timing));
        }
        finally
        {
            workloads.Values.ToList().ForEach(workload => workload.Dispose());
            scaledClips.ForEach(scaled => scaled.Dispose());
        }
    }
}
