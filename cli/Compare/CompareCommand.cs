using System.CommandLine;
using Framewatch.Analysis;
using Framewatch.Frames;
using Framewatch.Media;

namespace Framewatch.Cli;

internal sealed class CompareCommand
{
    private const double DefaultMaxOffset = 10;
    private const int MostFramesSearched = 20_000;

    private readonly InputFlags inputFlags = new();
    private readonly WorkerFlags workers = new();
    private readonly Argument<string> reference = new("REFERENCE") { Description = "The recording that is right" };
    private readonly Argument<string> distorted = new("DISTORTED") { Description = "The recording to measure against it" };
    private readonly Option<bool> json = new("--json") { Description = "Print one JSON object in place of the summary" };
    private readonly Option<string> frames = new("--frames")
    {
        Description = "Write every frame's values to this table",
        HelpName = "FILE.csv",
    };

    private readonly Option<double?> maxOffset = new Option<double?>("--max-offset")
    {
        Description = $"How far apart the two may be [default: {DefaultMaxOffset}]",
        HelpName = "SECONDS",
    }.Between(0.0, 300);

    private readonly Option<int?> offset = new Option<int?>("--offset")
    {
        Description = "Do not search: DISTORTED starts this many frames into REFERENCE",
        HelpName = "FRAMES",
    }.Between(-100_000_000, 100_000_000);

    public static Command Create()
    {
        var self = new CompareCommand();
        var command = new Command("compare", "Line two recordings up in time, and measure PSNR and SSIM on every frame")
        {
            self.reference, self.distorted, self.json, self.frames, self.maxOffset, self.offset,
        };
        self.workers.AddTo(command);
        self.inputFlags.AddTo(command);
        command.SetAction((call, cancellation) => Task.Run(() => self.RunAsync(call, cancellation), CancellationToken.None));
        return command;
    }

    private async Task<int> RunAsync(ParseResult call, CancellationToken cancellation)
    {
        var level = workers.Simd(call);
        string[] paths = [call.GetRequiredValue(reference), call.GetRequiredValue(distorted)];
        var inputs = Array.ConvertAll(paths, location => inputFlags.Read(call, location));
        OutputFile.Check(call.GetValue(frames), [.. paths, inputs[0].Sound?.Location]);
        using var good = new Recorded(inputs[0], cancellation);
        using var bad = new Recorded(inputs[1], cancellation);
        var seen = await Task.WhenAll(Task.Run(good.Thumbnails), Task.Run(bad.Thumbnails));
        var pairs = Pair(call, seen[0], seen[1], level);
        await using var table = call.GetValue(frames) is { } path ? new StreamWriter(OutputFile.Create(path)) : null;

        using var pool = workers.StartPool(call);
        using var comparer = new FrameComparer(pool, level);
        using var converter = new FrameConverter();
        var report = new ComparisonReport(
            good.At(pairs[0].Partner).Format, bad.At(pairs[0].Frame).Format, seen[0].Count, seen[1].Count, []);
        foreach (var (frame, partner, shift) in pairs)
        {
            cancellation.ThrowIfCancellationRequested();
            var both = await Task.WhenAll(Task.Run(() => good.At(partner)), Task.Run(() => bad.At(frame)));
            using var original = converter.Convert(both[0], both[0].Format with { BitDepth = report.Format.BitDepth });
            using var copy = converter.Convert(both[1], original.Format);
            var (errors, ssim) = comparer.Compare(original, copy);
            report.Frames.Add(new ComparedFrame(frame, both[1].Time.TotalSeconds, partner, shift, errors, ssim));
        }

        report.WriteTable(table ?? TextWriter.Null);
        if (call.GetValue(json))
        {
            await using var output = Console.OpenStandardOutput();
            report.WriteJson(output);
        }
        else
        {
            report.WriteSummary(Console.Out);
        }

        return ExitCode.Ok;
    }

    private List<(int Frame, int Partner, int Offset)> Pair(
        ParseResult call, List<Thumbnail> good, List<Thumbnail> bad, SimdLevel level)
    {
        var seconds = call.GetValue(maxOffset) ?? DefaultMaxOffset;
        var reach = (int)Math.Min(seconds / good[0].Duration.TotalSeconds, MostFramesSearched);
        var offsets = (call.GetValue(offset) is { } given
            ? [.. bad.Select(_ => given)]
            : FrameMatcher.Offsets(good, bad, reach, level))
            ?? throw new CommandException(
                $"the recordings show nothing alike within {seconds} s of each other; raise --max-offset, or give --offset");
        var pairs = FrameMatcher.ByTime(good, bad)
            .Select((partner, frame) => (Frame: frame, Partner: partner + offsets[frame], Offset: offsets[frame]))
            .Where(pair => pair.Partner >= 0 && pair.Partner < good.Count).ToList();
        return pairs.Count > 0 ? pairs : throw new CommandException("at that offset the recordings have no frame in common");
    }
}
