using System.CommandLine;
using Framewatch.Analysis;

namespace Framewatch.Benchmarks;

/// <summary>
/// Scores <c>packet_loss</c> and <c>slicing</c> on each clip's cases with a model that was fitted without that clip.
/// </summary>
internal static class ValidateCommand
{
    public static Command Command()
    {
        var cases = new Argument<DirectoryInfo>("cases")
        {
            Description =
                "Files named CLIP.clean*.y4m, CLIP.slicing*.y4m and CLIP.loss*.y4m, the last with a .txt of 0 or 1 a frame.",
        }.AcceptExistingOnly();
        var models =
            new Argument<DirectoryInfo>("models") { Description = "The work folder of 'fit --without'." }.AcceptExistingOnly();
        var command = new Command("validate", "Scores the seam model on clips that it was not fitted on.") { cases, models };
        command.SetAction((parsed, _) => RunAsync(parsed.GetRequiredValue(cases), parsed.GetRequiredValue(models)));
        return command;
    }

    private static async Task RunAsync(DirectoryInfo cases, DirectoryInfo models)
    {
        using var pool = new StripePool(1);
        List<(string Path, string Fault, List<FrameResult> Results)> runs = [];
        foreach (var model in models.GetFiles("without-*.model"))
        {
            var options = new AnalysisOptions
            {
                SeamModel = new Network(model.OpenRead()),
                Only = new HashSet<string> { "packet_loss", "slicing" }
            };
            var paths =
                from clip in Path.GetFileNameWithoutExtension(model.Name)["without-".Length..].Split('+')
                from fault in (string[])["clean", "loss", "slicing"]
                from file in cases.GetFiles($"{clip}.{fault}*.y4m")
                select (file.FullName, fault);
            foreach (var (path, fault) in paths)
            {
                using var clip = Clip.Load(path, int.MaxValue);
                await using var analyzer = new ChannelAnalyzer(pool, options);
                runs.Add((path, fault, [.. await Task.WhenAll(clip.Frames.Select(analyzer.AnalyzeAsync))]));
            }
        }

        var clean = runs.FindAll(run => run.Fault == "clean");
        MarkdownTable.Start("Kind", "Caught", "False", "Accuracy");
        foreach (var (kind, fault) in new[] { ("packet_loss", "loss"), ("slicing", "slicing") })
        {
            bool Raises(List<FrameResult> results) =>
                results.Exists(result => result[kind] >= AlarmKinds.Find(kind)!.Default.Yellow);
            var faulty = runs.FindAll(run => run.Fault == fault);
            var (caught, wrong) = (faulty.Count(run => Raises(run.Results)), clean.Count(run => Raises(run.Results)));
            var accuracy = ((double)caught / faulty.Count + 1 - (double)wrong / clean.Count) / 2;
            MarkdownTable.Row(kind, $"{caught}/{faulty.Count}", $"{wrong}/{clean.Count}", $"{accuracy:F3}");
        }

        var good = clean.SelectMany(run => run.Results).Select(result => result["packet_loss"]).ToArray();
        var bad = runs.Where(run => run.Fault == "loss").SelectMany(run =>
            run.Results.Zip(File.ReadAllLines(Path.ChangeExtension(run.Path, ".txt"))).Where(frame => frame.Second == "1"));
        var area = bad.Select(frame => frame.First["packet_loss"])
            .Average(value => good.Average(other => value > other ? 1 : value == other ? 0.5 : 0));
        Console.WriteLine($"\nAUC of packet_loss, frame by frame: {area:F3}");
    }
}
