using System.CommandLine;
using System.Text.Json;
using Framewatch.Server;

namespace Framewatch.Cli;

internal sealed class BenchCommand
{
    private const int DefaultFrames = 16;
    private const int DefaultRounds = 5;

    private readonly Argument<string[]> clips = new("CLIP")
    {
        Description = "Videos to measure on [default: a landscape that it paints and codes itself]",
        Arity = ArgumentArity.ZeroOrMore,
    };

    private readonly Option<bool> json = new("--json") { Description = "Print one JSON object in place of the tables" };
    private readonly Option<int?> frames = new Option<int?>("--frames")
    {
        Description = $"How many of each clip's first frames to hold in memory [default: {DefaultFrames}]",
        HelpName = "N",
    }.Between(2, 100);

    private readonly Option<int?> rounds = new Option<int?>("--rounds")
    {
        Description = $"Timed rounds, of which the median counts [default: {DefaultRounds}]",
        HelpName = "N",
    }.Between(1, 100);

    public static Command Create()
    {
        var self = new BenchCommand();
        var command = new Command("bench", "Measure this machine's speed, and say how many channels it can carry")
        {
            self.clips, self.json, self.frames, self.rounds,
        };
        command.SetAction((call, cancellation) => Task.Run(() => self.RunAsync(call, cancellation), CancellationToken.None));
        return command;
    }

    private async Task<int> RunAsync(ParseResult call, CancellationToken cancellation)
    {
        var count = call.GetValue(frames) ?? DefaultFrames;
        var timing = new Timing(call.GetValue(rounds) ?? DefaultRounds, cancellation);
        var paths = call.GetValue(clips) ?? [];

        // Opens every clip first, so that a wrong name is reported before minutes of measuring.
        Array.ForEach(paths, path => LoadedClip.Read(path, 1, cancellation).Dispose());
        List<ClipTrial> trials = [];
        foreach (var path in paths.DefaultIfEmpty())
        {
            using var clip = path is null ? GeneratedClip.Make(count) : LoadedClip.Read(path, count, cancellation);
            Console.Error.WriteLine($"framewatch: measuring on {Terminal.Plain(clip.Name)}");
            trials.Add(ClipTrial.Run(clip, timing));
        }

        var report = BenchReport.Of(trials, await CapacityProbe.MeasureCoreAsync());
        if (call.GetValue(json))
        {
            Console.WriteLine(JsonSerializer.Serialize(report, CommandJson.Options));
        }
        else
        {
            BenchSummary.Write(report, Terminal.Output());
        }

        return ExitCode.Ok;
    }
}
