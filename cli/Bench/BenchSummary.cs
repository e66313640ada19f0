using Spectre.Console;

namespace Framewatch.Cli;

/// <summary>The tables of <c>bench</c>, in Markdown for pasting. The channel counts matter most, so they come last.</summary>
internal static class BenchSummary
{
    public static void Write(BenchReport report, IAnsiConsole console)
    {
        var detectors = report.Detectors;
        var threads = report.TwoThreads;
        var codec = report.Codec;
        console.WriteLine($"{Summary.Count(report.Cores, "core")}, {report.VectorBits}-bit vectors");
        Print(
            console,
            ["Clip", "FFmpeg, ms", "Framewatch, ms", "Plain LZ4", "Packed alone", "With the previous frame"],
            report.Clips.Select(clip => new[]
            {
                Terminal.Plain(clip.Name), $"{clip.FfmpegMs:0.0}", $"{clip.Ms:0.00}", $"{clip.PlainLz4:0.00}:1",
                $"{clip.SelfContained:0.00}:1", $"{clip.WithPrevious:0.00}:1",
            }));
        Print(
            console,
            ["All detectors, 1080p, one thread", "ms a frame", "Times FFmpeg", "Times the scalar twin"],
            [
                ["FFmpeg's five filters", detectors.FfmpegMs is { } ms ? $"{ms:0.0}" : "not run", "", ""],
                ["Scalar twin", $"{detectors.ScalarMs:0.0}", "", ""],
                .. detectors.Widths.Reverse().Select(width => new[]
                {
                    $"{width.Bits} bits", $"{width.Ms:0.00}", $"{width.TimesFfmpeg:0.0}", $"{width.TimesScalar:0.0}",
                }),
                ["A plain copy of the frame, the limit", $"{detectors.CopyMs:0.00}", "", ""],
            ]);
        Print(
            console,
            ["Two threads", "Times one thread"],
            [
                ["By stripes", $"{threads.ByStripes:0.00}"],
                ["By frames", $"{threads.ByFrames:0.00}"],
                ["Two separate channels, the limit", $"{threads.SeparateChannels:0.00}"],
            ]);
        Print(
            console,
            [$"The codec, at {codec.Ratio:0.00}:1", "Pack, ms", "Unpack, ms", "Both, times plain LZ4"],
            [
                ["Plain LZ4", $"{codec.PlainLz4Ms:0.00}", "", ""],
                .. codec.Widths.Reverse().Select(width => new[]
                {
                    $"{width.Bits} bits", $"{width.PackMs:0.00}", $"{width.UnpackMs:0.00}", $"{width.TimesPlainLz4:0.0}",
                }),
            ]);
        Print(
            console,
            ["Size", "ms a frame", "ns a pixel"],
            report.Sizes.Select(size => new[] { size.Name, $"{size.Ms:0.00}", $"{size.NsPerPixel:0.00}" }));
        console.WriteLine($"Among ten channels, one costs {report.CostOfAChannelAmongTen:0.00} times what it does alone.");
        Print(
            console,
            ["A server here takes on", "Channels"],
            report.Capacity.Channels.Select(format => new[] { format.Key, $"{format.Value}" }));
        console.WriteLine("That is with the nodes on other machines. Where they decode on this one too, expect about a third.");
    }

    private static void Print(IAnsiConsole console, string[] headings, IEnumerable<string[]> rows)
    {
        var table = new Table().Border(TableBorder.Markdown).AddColumn(headings[0]);
        Array.ForEach(headings[1..], heading => table.AddColumn(heading, column => column.RightAligned()));
        foreach (var row in rows)
        {
            table.AddRow(Array.ConvertAll(row, Markup.Escape));
        }

        console.Write(table);
    }
}
