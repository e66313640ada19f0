using System.Text.Json;
using Framewatch.Analysis;
using Framewatch.Frames;

namespace Framewatch.Cli;

internal sealed record ComparedFrame(int Frame, double Time, int ReferenceFrame, int Offset, SquaredErrors Errors, double? Ssim);

/// <summary>What <c>compare</c> found. As in FFmpeg, a clip's PSNR is that of its mean squared error.</summary>
internal sealed record ComparisonReport(
    PictureFormat Format, PictureFormat DistortedFormat, int ReferenceFrames, int DistortedFrames, List<ComparedFrame> Frames)
{
    private static readonly (string Name, Func<SquaredErrors, double> Of)[] Planes =
    [
        ("psnr", errors => errors.All), ("psnr_y", errors => errors.Y), ("psnr_u", errors => errors.U),
        ("psnr_v", errors => errors.V),
    ];

    private IEnumerable<ComparedFrame> OffsetChanges =>
        Frames.Where((frame, index) => index == 0 || frame.Offset != Frames[index - 1].Offset);

    /// <summary>Frames of the reference, between the first and last compared, that the distorted recording never shows.</summary>
    private int Skipped =>
        Frames.Zip(Frames.Skip(1), (one, next) => Math.Max(0, next.ReferenceFrame - one.ReferenceFrame - 1)).Sum();

    private bool Converted => DistortedFormat with { Scan = Format.Scan } != Format;

    public void WriteTable(TextWriter table)
    {
        table.Write($"frame,time_s,reference_frame,{string.Join(',', Planes.Select(plane => plane.Name))},ssim\n");
        foreach (var frame in Frames)
        {
            var psnr = string.Join(',', Planes.Select(plane => Decibels(plane.Of(frame.Errors), "0.####")));
            table.Write($"{frame.Frame},{frame.Time:0.######},{frame.ReferenceFrame},{psnr},{frame.Ssim:0.######}\n");
        }
    }

    public void WriteSummary(TextWriter output)
    {
        var (worst, least) = (Frames.MaxBy(frame => frame.Errors.All)!, Frames.MinBy(frame => frame.Ssim)!);
        string[] psnr = [.. Planes.Select(plane => Decibels(Frames.Average(frame => plane.Of(frame.Errors)), "0.00"))];
        output.WriteLine($"Compared {Frames.Count} of {DistortedFrames} frames at {Format}"
            + (Converted ? $", converted from {DistortedFormat}." : "."));
        output.WriteLine($"Frame {Frames[0].Frame} shows frame {Frames[0].ReferenceFrame} of the reference's {ReferenceFrames}."
            + (OffsetChanges.Count() - 1 is var changes and > 0 ? $" Changes of offset after that: {changes}." : "")
            + (Skipped > 0 ? $" Frames of the reference that were skipped: {Skipped}." : ""));
        output.WriteLine($"PSNR  {psnr[0]} dB (Y {psnr[1]}, U {psnr[2]}, V {psnr[3]}); "
            + $"lowest {Decibels(worst.Errors.All, "0.00")} dB at frame {worst.Frame}");
        output.WriteLine(least.Ssim is null
            ? "SSIM  needs pictures of at least 11x11"
            : $"SSIM  {Frames.Average(frame => frame.Ssim):0.0000}; lowest {least.Ssim:0.0000} at frame {least.Frame}");
    }

    public void WriteJson(Stream output)
    {
        var metrics = Planes.ToDictionary(plane => plane.Name, plane => new Range(
            Finite(Frames.Max(frame => plane.Of(frame.Errors))),
            Finite(Frames.Average(frame => plane.Of(frame.Errors))),
            Finite(Frames.Min(frame => plane.Of(frame.Errors)))));
        metrics["ssim"] = new Range(
            Rounded(Frames.Min(frame => frame.Ssim)), Rounded(Frames.Average(frame => frame.Ssim)),
            Rounded(Frames.Max(frame => frame.Ssim)));
        var report = new
        {
            Frames = Frames.Count,
            Format.Width,
            Format.Height,
            Converted,
            Identical = Frames.TrueForAll(frame => frame.Errors.All == 0),
            ReferenceFrames,
            DistortedFrames,
            SkippedFrames = Skipped,
            OffsetFrames = Frames[0].Offset,
            Offsets = OffsetChanges.Select(frame => new { frame.Frame, frame.ReferenceFrame, frame.Offset }),
            Metrics = metrics,
        };
        JsonSerializer.Serialize(output, report, CommandJson.Options);
        output.WriteByte((byte)'\n');
    }

    private static double? Rounded(double? value) => value is { } number ? Math.Round(number, 6) : null;

    private double? Finite(double error) => error > 0 ? Math.Round(SquaredErrors.Psnr(error, Format.BitDepth), 4) : null;

    private string Decibels(double error, string format) =>
        Finite(error)?.ToString(format, System.Globalization.CultureInfo.InvariantCulture) ?? "inf";

    private sealed record Range(double? Min, double? Mean, double? Max);
}
