using Framewatch.Frames;
using Framewatch.Server;

namespace Framewatch.Cli;

/// <summary>What <c>bench</c> found, as means over the clips. Times are for a 1080p frame unless a size is named.</summary>
internal sealed record BenchReport(
    int Cores,
    int VectorBits,
    BenchReport.Clip[] Clips,
    BenchReport.DetectorTimes Detectors,
    BenchReport.Speedups TwoThreads,
    BenchReport.CodecTimes Codec,
    BenchReport.Size[] Sizes,
    double CostOfAChannelAmongTen,
    BenchReport.ServerCapacity Capacity)
{
    private static readonly (string Name, int Pixels, int Rate)[] Formats =
    [
        ("576i25", 720 * 576, 25), ("720p50", 1280 * 720, 50), ("1080i25", 1920 * 1080, 25), ("1080p60", 1920 * 1080, 60),
        ("2160p50", 3840 * 2160, 50),
    ];

    public static BenchReport Of(IReadOnlyList<ClipTrial> trials, double pixelsPerSecondOfACore)
    {
        double Ms(object way) => trials.Average(trial => trial.Ms[$"{way}"]);
        var (best, scalar) = (Ms(SimdSupport.Best), Ms(SimdLevel.Scalar));
        var ffmpeg = trials.All(trial => trial.FFmpegMs > 0) ? trials.Average(trial => trial.FFmpegMs) : null;
        var lz4 = trials.Average(trial => trial.Codec.PlainLz4Ms);
        var capacity = CapacityProbe.OfServer(pixelsPerSecondOfACore, Environment.ProcessorCount);
        CodecWidth Packing(SimdLevel level, int index)
        {
            var pack = trials.Average(trial => trial.Codec.Widths[index].PackMs);
            var unpack = trials.Average(trial => trial.Codec.Widths[index].UnpackMs);
            return new((int)level, Round(pack), Round(unpack), Round(lz4 / (pack + unpack)));
        }

        return new BenchReport(
            Environment.ProcessorCount,
            (int)SimdSupport.Best,
            [
                .. trials.Select(trial => new Clip(
                    trial.Name, Round(trial.FFmpegMs), Round(trial.Ms[$"{SimdSupport.Best}"]),
                    Round(trial.Codec.Ratios.PlainLz4), Round(trial.Codec.Ratios.SelfContained),
                    Round(trial.Codec.Ratios.WithPrevious))),
            ],
            new DetectorTimes(
                Round(ffmpeg), Round(scalar), Round(trials.Average(trial => trial.Codec.CopyMs)),
                [
                    .. ClipTrial.Widths.Select(level =>
                        new Width((int)level, Round(Ms(level)), Round(ffmpeg / Ms(level)), Round(scalar / Ms(level)))),
                ]),
            new Speedups(
                Round(best / Ms(ClipTrial.ByStripes)), Round(best / Ms(ClipTrial.ByFrames)),
                Round(best / Ms(ClipTrial.SeparateChannels))),
            new CodecTimes(
                Round(trials.Average(trial => trial.Codec.Ratios.WithPrevious)), Round(lz4),
                [.. ClipTrial.Widths.Select(Packing)]),
            [
                .. ClipTrial.Sizes.Select(size => (size.Name, Pixels: size.Format.Width * size.Format.Height, Ms: Ms(size.Name)))
                    .Append((Name: "1080p", Pixels: 1920 * 1080, Ms: best)).OrderBy(size => size.Pixels)
                    .Select(size => new Size(size.Name, Round(size.Ms), Round(size.Ms * 1e6 / size.Pixels))),
            ],
            Round(Ms(ClipTrial.ManyChannels) / Ms(ClipTrial.Sizes[0].Name)),
            new ServerCapacity(
                Math.Round(capacity),
                Formats.ToDictionary(
                    format => format.Name,
                    format => (int)(capacity / CapacityProbe.CostOf((double)format.Pixels * format.Rate, format.Rate)))));
    }

    private static double Round(double value) => Math.Round(value, 3);

    private static double? Round(double? value) => value is { } known ? Round(known) : null;

    /// <summary>The last three are ratios of compression.</summary>
    public sealed record Clip(
        string Name, double? FfmpegMs, double Ms, double PlainLz4, double SelfContained, double WithPrevious);

    public sealed record DetectorTimes(double? FfmpegMs, double ScalarMs, double CopyMs, Width[] Widths);

    public sealed record Width(int Bits, double Ms, double? TimesFfmpeg, double TimesScalar);

    /// <summary>Against one thread. Two separate channels share nothing, so they show what the machine allows.</summary>
    public sealed record Speedups(double ByStripes, double ByFrames, double SeparateChannels);

    public sealed record CodecTimes(double Ratio, double PlainLz4Ms, CodecWidth[] Widths);

    public sealed record CodecWidth(int Bits, double PackMs, double UnpackMs, double TimesPlainLz4);

    public sealed record Size(string Name, double Ms, double NsPerPixel);

    /// <summary>What a server with all the cores takes on, and how many channels of each format that is.</summary>
    public sealed record ServerCapacity(double PixelsPerS, Dictionary<string, int> Channels);
}
