using System.CommandLine;
using System.Text;
using Framewatch.Analysis;
using Framewatch.Calibration;
using Framewatch.Media;
using Framewatch.Settings;

namespace Framewatch.Cli;

internal sealed class CalibrateCommand
{
    private const long DefaultSeed = 1;

    private readonly Argument<string> table = new("LABELS")
    {
        Description = "A table with the columns clip, kind, and label (good or bad) or score (1 to 5)",
    };

    private readonly Option<string> output = new("--output", "-o")
    {
        Description = "The profile to write [default: print it after the report]",
        HelpName = "FILE.yaml",
    };

    private readonly Option<string[]> only = new("--only")
    {
        Description = "The kinds to calibrate; rows that name no kind count for each of these [default: those in the table]",
        HelpName = "KIND,...",
    };

    private readonly Option<string> profile = new("--profile")
    {
        Description = "The profile to start from, with its masks and hold times [default: the built-in one]",
        HelpName = "FILE",
    };

    private readonly Option<long?> seed = new Option<long?>("--seed")
    {
        Description = $"Decides which clips train and which verify [default: {DefaultSeed}]",
        HelpName = "N",
    }.Between(0, long.MaxValue);

    private readonly Option<bool> json = new("--json") { Description = "Print one JSON object in place of the report" };

    public static Command Create()
    {
        var self = new CalibrateCommand();
        var command = new Command(
            "calibrate", "Pick thresholds from labelled clips, verify them on a separate half, and write a profile")
        {
            self.table, self.output, self.only, self.profile, self.seed, self.json,
        };
        command.SetAction((call, cancellation) => Task.Run(() => self.Run(call, cancellation), CancellationToken.None));
        return command;
    }

    private int Run(ParseResult call, CancellationToken cancellation)
    {
        // Everything that can be refused is refused before the clips are analysed, which takes long.
        var (path, target) = (call.GetRequiredValue(table), call.GetValue(output));
        var start = call.GetValue(profile) is { } basis ? ProfileReader.Load(basis) : ProfileSet.Default;
        var labels = UserFile.Read(path, text => TrainingSplit.Assign(
            LabelTable.Read(text, Path.GetDirectoryName(Path.GetFullPath(path))!, ReadKinds(call.GetValue(only))),
            call.GetValue(seed) ?? DefaultSeed));
        OutputFile.Check(target, [path, .. labels.Select(label => label.Path)]);

        var measured = Measure(labels, start.Shared, cancellation);
        var results = ProfileCalibration.Fit(measured, start.Shared);
        var yaml = CalibrationReport.Comment(results) + ProfileWriter.Write(ProfileCalibration.Apply(results, start));
        if (target is not null)
        {
            using var file = OutputFile.Create(target);
            file.Write(Encoding.UTF8.GetBytes(yaml));
        }

        Console.Write(call.GetValue(json)
            ? CalibrationReport.Json(results, yaml)
            : $"{CalibrationReport.Text(results)}\n{(target is null ? yaml : $"Wrote {target}.\n")}");
        return ExitCode.Ok;
    }

    private static List<AlarmKind> ReadKinds(string[]? lists) =>
    [
        .. string.Join(',', lists ?? []).Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            .Select(name => LabelTable.FindKind(name) ?? throw new CommandException($"--only: {LabelTable.UnknownKind(name)}"))
            .Distinct(),
    ];

    private static List<MeasuredClip> Measure(IReadOnlyList<Label> labels, Profile profile, CancellationToken cancellation)
    {
        using var pool = new StripePool(WorkerFlags.DefaultThreads);
        var clips = labels.GroupBy(label => label.Path).ToList();
        List<MeasuredClip> measured = [];
        foreach (var (index, clip) in clips.Index())
        {
            if (!Console.IsErrorRedirected)
            {
                Console.Error.WriteLine(Terminal.Plain($"[{index + 1}/{clips.Count}] {clip.First().Clip}"));
            }

            List<FrameResult> frames = [];
            using var analysis = InputAnalysis.Open(new MediaInput(clip.Key), cancellation);
            analysis.Run(pool, new AnalysisOptions(), profile, onResult: frames.Add);
            cancellation.ThrowIfCancellationRequested();
            measured.AddRange(clip.Select(label => MeasuredClip.Of(label, profile.RuleFor(label.Kind), frames)));
        }

        return measured;
    }
}
