using Framewatch.Frames;

namespace Framewatch.Server.Model;

internal sealed record FormatView(
    int Width, int Height, double DisplayAspect, double FrameRate, bool Interlaced, string PixelFormat, int SoundChannels)
{
    /// <summary>Such as <c>bt709</c>: the source's, or else the usual one for the size. Null in what 0.3.0 stored.</summary>
    public string? ColourMatrix { get; init; }

    /// <summary><c>limited</c> or <c>full</c>.</summary>
    public string? ColourRange { get; init; }

    /// <summary><c>sdr</c>, <c>pq</c> or <c>hlg</c>.</summary>
    public string? ColourTransfer { get; init; }

    public static FormatView Of(Frame frame)
    {
        var (format, colour) = (frame.Format, frame.Colour.For(frame.Format));
        return new FormatView(
            format.Width,
            format.Height,
            DisplayAspectOf(frame),
            Math.Round(1 / frame.Duration.TotalSeconds, 3),
            format.Interlaced,
            (format.Chroma, format.BitDepth) switch
            {
                (ChromaLayout.Yuv420, 8) => "yuv420p",
                (ChromaLayout.Yuv422, 8) => "yuv422p",
                (_, 8) => "yuv444p",
                (ChromaLayout.Yuv420, _) => "yuv420p10le",
                (ChromaLayout.Yuv422, _) => "yuv422p10le",
                _ => "yuv444p10le",
            },
            frame.Sound?.Channels ?? 0)
        {
            ColourMatrix = colour.MatrixName,
            ColourRange = format.FullRange ? "full" : "limited",
            ColourTransfer = colour.TransferName,
        };
    }

    /// <summary>A source of variable rate changes its frames' durations all the time, and that alone is no new format.</summary>
    public bool IsLike(FormatView? other) =>
        other is not null && Math.Abs(FrameRate - other.FrameRate) < 0.02 * FrameRate
            && this with { FrameRate = other.FrameRate } == other;

    public static double DisplayAspectOf(Frame frame) =>
        Math.Round(frame.PixelAspect * frame.Format.Width / frame.Format.Height, 4);
}
