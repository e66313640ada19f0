using System.CommandLine;
using Framewatch.Analysis;

namespace Framewatch.Cli;

internal sealed class AnalyzeCommand
{
    private readonly InputFlags inputFlags = new();
    private readonly WorkerFlags workers = new();
    private readonly Argument<string> location = new("INPUT")
    {
        Description = "A file, - for standard input, a URL, or a device such as v4l2:/dev/video0",
    };

    private readonly Option<bool> json = new("--json") { Description = "Print one JSON object in place of the summary" };
    private readonly Option<string> frames = new("--frames")
    {
        Description = "Write every frame's values to this table",
        HelpName = "FILE.csv",
    };

    private readonly Option<string[]> only = new("--only") { Description = "Measure only these metrics", HelpName = "NAME,..." };
    private readonly Option<string> profile = new("--profile")
    {
        Description = "Thresholds and masks, in YAML [default: the built-in ones]",
        HelpName = "FILE",
    };

    private readonly Option<double?> duration = new Option<double?>("--duration")
    {
        Description = "Stop after this much of the input [default: at its end, or at Ctrl-C]",
        HelpName = "SECONDS",
    }.Between(0.001, 31_536_000);

    public static Command Create()
    {
        var self = new AnalyzeCommand();
        var command = new Command("analyze", "Measure every frame of one input, and report its alarms")
        {
            self.location, self.json, self.frames, self.only, self.profile, self.duration,
        };
        self.workers.AddTo(command);
        self.inputFlags.AddTo(command);
        command.SetAction((call, cancellation) => Task.Run(() => self.Run(call, cancellation), CancellationToken.None));
        return command;
    }

    private int Run(ParseResult call, CancellationToken cancellation)
    {
        using var pool = workers.StartPool(call);
        var options = new AnalysisOptions { Simd = workers.Simd(call), Only = ReadOnly(call.GetValue(only)) };
        KernelWarmUp.Start(pool, options);
        var input = inputFlags.Read(call, call.GetRequiredValue(location));
        var rules = call.GetValue(profile) is { } file ? ProfileReader.Load(file).Shared : Profile.Default;
        using var analysis = InputAnalysis.Open(input, cancellation);

        AnalysisReport report;
        string?[] inputs = [input.Location, input.Sound?.Location, call.GetValue(profile)];
        using (var table = call.GetValue(frames) is { } path ? new FramesFile(path, inputs) : null)
        using (var progress = Console.IsErrorRedirected ? null : new ProgressLine(Console.Error))
        {
            var limit = call.GetValue(duration) is { } seconds ? TimeSpan.FromSeconds(seconds) : (TimeSpan?)null;
            report = analysis.Run(pool, options, rules, limit, result =>
            {
                table?.Write(result);
                progress?.Show(result, analysis.Progress);
            });
        }

        if (call.GetValue(json))
        {
            using var output = Console.OpenStandardOutput();
            JsonReport.Write(report, output);
        }
        else
        {
            Console.Out.Write(Summary.Of(report, Terminal.ShowsColour));
        }

        return report.RigFailure is { } failure ? throw new CommandException(failure, ExitCode.RigFailed)
            : report.Verdict == Health.Red ? ExitCode.Red
            : ExitCode.Ok;
    }

    private static HashSet<string>? ReadOnly(string[]? lists)
    {
        if (lists is null or [])
        {
            return null;
        }

        var names = string.Join(',', lists).Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        var unknown = names is [] ? "" : Array.Find(names, name => Metrics.Find(name) is null);
        var known = string.Join(", ", Metrics.All.Select(metric => metric.Name));
        return unknown is null
            ? [.. names]
            : throw new CommandException($"--only: there is no metric '{unknown}'; choose from {known}");
    }
}
