using System.CommandLine;
using Framewatch.FullReference;
using Framewatch.Media;

namespace Framewatch.Cli;

internal sealed class CompareCommand
{
    private const double DefaultMaxOffset = 10;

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
        if (Array.Find(inputs, input => input.Kind != InputKind.File || DiskFile.IsPipe(input)) is { } stream)
        {
            throw new CommandException($"{stream}: compare reads a recording twice, so it must be a file");
        }

        using var pool = workers.StartPool(call);
        var pairing = new FramePairing(call.GetValue(maxOffset) ?? DefaultMaxOffset, call.GetValue(offset));
        var comparison = await RecordingComparison.RunAsync(inputs[0], inputs[1], pairing, pool, level, cancellation);
        var report = new ComparisonReport(comparison);
        if (call.GetValue(frames) is { } path)
        {
            await using var table = new StreamWriter(OutputFile.Create(path));
            report.WriteTable(table);
        }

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
}
