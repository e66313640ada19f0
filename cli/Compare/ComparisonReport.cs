using System.Text.Json;
using Framewatch.Analysis;
using Framewatch.FullReference;

namespace Framewatch.Cli;

/// <summary>Prints what <c>compare</c> found. As in FFmpeg, a clip's PSNR is that of its mean squared error.</summary>
internal sealed class ComparisonReport(RecordingComparison result)
{
    private static readonly (string Name, Func<SquaredErrors, double> Of)[] Planes =
    [
        ("psnr", errors => errors.All), ("psnr_y", errors => errors.Y), ("psnr_u", errors => errors.U),
        ("psnr_v", errors => errors.V),
    ];

    public void WriteTable(TextWriter table)
    {
        table.Write($"frame,time_s,reference_frame,{string.Join(',', Planes.Select(plane => plane.Name))},ssim\n");
        foreach (var frame in result.Frames)
        {
            var psnr = string.Join(',', Planes.Select(plane => Decibels(plane.Of(frame.Errors), "0.####")));
            table.Write($"{frame.Frame},{frame.Time:0.######},{frame.ReferenceFrame},{psnr},{frame.Ssim:0.######}\n");
        }
    }

    public void WriteSummary(TextWriter output)
    {
        var (worst, least) = (result.Frames.MaxBy(frame => frame.Errors.All)!, result.Frames.MinBy(frame => frame.Ssim)!);
        string[] psnr = [.. Planes.Select(plane => Decibels(result.Frames.Average(frame => plane.Of(frame.Errors)), "0.00"))];
        output.WriteLine($"Compared {result.Frames.Count} of {result.DistortedFrames} frames at {result.Format}"
            + (result.Converted ? $", converted from {result.DistortedFormat}." : "."));
        var first = result.Frames[0];
        output.WriteLine($"Frame {first.Frame} shows frame {first.ReferenceFrame} of the reference's {result.ReferenceFrames}."
            + (result.OffsetChanges.Count() - 1 is var changes and > 0 ? $" Changes of offset after that: {changes}." : "")
            + (result.Skipped > 0 ? $" Frames of the reference that were skipped: {result.Skipped}." : ""));
        output.WriteLine($"PSNR  {psnr[0]} dB (Y {psnr[1]}, U {psnr[2]}, V {psnr[3]}); "
            + $"lowest {Decibels(worst.Errors.All, "0.00")} dB at frame {worst.Frame}");
        output.WriteLine(least.Ssim is null
            ? "SSIM  needs pictures of at least 11x11"
            : $"SSIM  {result.Frames.Average(frame => frame.Ssim):0.0000}; lowest {least.Ssim:0.0000} at frame {least.Frame}");
    }

    public void WriteJson(Stream output)
    {
        var metrics = Planes.ToDictionary(plane => plane.Name, plane => new Range(
            Finite(result.Frames.Max(frame => plane.Of(frame.Errors))),
            Finite(result.Frames.Average(frame => plane.Of(frame.Errors))),
            Finite(result.Frames.Min(frame => plane.Of(frame.Errors)))));
        metrics["ssim"] = new Range(
            Rounded(result.Frames.Min(frame => frame.Ssim)), Rounded(result.Frames.Average(frame => frame.Ssim)),
            Rounded(result.Frames.Max(frame => frame.Ssim)));
        var report = new
        {
            Frames = result.Frames.Count,
            result.Format.Width,
            result.Format.Height,
            result.Converted,
            Identical = result.Frames.All(frame => frame.Errors.All == 0),
            result.ReferenceFrames,
            result.DistortedFrames,
            SkippedFrames = result.Skipped,
            OffsetFrames = result.Frames[0].Offset,
            Offsets = result.OffsetChanges.Select(frame => new { frame.Frame, frame.ReferenceFrame, frame.Offset }),
            Metrics = metrics,
        };
        JsonSerializer.Serialize(output, report, CommandJson.Options);
        output.WriteByte((byte)'\n');
    }

    private static double? Rounded(double? value) => value is { } number ? Math.Round(number, 6) : null;

    private double? Finite(double error) => error > 0 ? Math.Round(SquaredErrors.Psnr(error, result.Format.BitDepth), 4) : null;

    private string Decibels(double error, string format) =>
        Finite(error)?.ToString(format, System.Globalization.CultureInfo.InvariantCulture) ?? "inf";

    private sealed record Range(double? Min, double? Mean, double? Max);
}
