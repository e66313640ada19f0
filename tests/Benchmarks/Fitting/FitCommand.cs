using System.CommandLine;
using Framewatch.Analysis;

namespace Framewatch.Benchmarks;

/// <summary>Fits the seam model of <c>packet_loss</c> and <c>slicing</c>.</summary>
internal static class FitCommand
{
    private const int Steps = 120_000;

    public static Command Command()
    {
        var clips = Needed<DirectoryInfo[]>("--clips", "Folders of clean video clips.").AcceptExistingOnly();
        var photos = Needed<DirectoryInfo>("--photos", "A folder of PNG photographs.").AcceptExistingOnly();
        var screens = Needed<DirectoryInfo>("--screens", "A folder of PNG menus.").AcceptExistingOnly();
        var work = Needed<DirectoryInfo>("--work", "Keeps the scenes' streams, and gets the models.");
        var scenes = new Option<int>("--scenes")
        {
            Description = "How many scenes to damage; half as many again stay clean.",
            DefaultValueFactory = _ => 400,
        };
        var without = new Option<string[]>("--without")
        {
            Description = "Also fits a model without these clips (names joined by +), to validate on.",
        };
        var command = new Command("fit", "Fits the seam model; copy seams.model to libs/Analysis/Damage.")
        {
            clips, photos, screens, work, scenes, without,
        };
        command.SetAction(async (parsed, _) =>
        {
            var footage = new Footage(
                [.. parsed.GetRequiredValue(clips).SelectMany(Clip.VideosIn)],
                Pictures(parsed.GetRequiredValue(photos)),
                Pictures(parsed.GetRequiredValue(screens)));
            var folder = Directory.CreateDirectory(parsed.GetRequiredValue(work).FullName);
            var examples = await GatherAsync(footage, folder, parsed.GetValue(scenes));
            Fit(examples, Path.Combine(folder.FullName, "seams.model"));
            foreach (var names in parsed.GetValue(without) ?? [])
            {
                var left = names.Split('+');
                Fit(
                    [.. examples.Where(some =>
                        !some.Scene.Sources.Any(source => left.Contains(Path.GetFileNameWithoutExtension(source))))],
                    Path.Combine(folder.FullName, $"without-{names}.model"));
            }
        });
        return command;
    }

    private static Option<T> Needed<T>(string name, string help) => new(name) { Description = help, Required = true };

    private static string[] Pictures(DirectoryInfo folder) =>
        [.. Directory.GetFiles(folder.FullName, "*.png").Order(StringComparer.Ordinal)];

    private static async Task<List<SeamExamples>> GatherAsync(Footage footage, DirectoryInfo folder, int scenes)
    {
        using var pool = new StripePool(1);
        List<SeamExamples> all = [];
        for (var seed = -scenes / 2; seed < scenes; seed++)
        {
            all.Add(new SeamExamples(new Scene(footage, seed)));
            try
            {
                await all[^1].GatherAsync(folder, pool);
                Console.Error.WriteLine($"scene {seed}: {all[^1].Seams.Count} seams, {all[^1].Innocent.Count} innocent sites");
            }
            catch (Exception error) when (error is InvalidOperationException or InvalidDataException)
            {
                Console.Error.WriteLine($"scene {seed} is left out: {error.Message}");
            }
        }

        return all;
    }

    private static void Fit(List<SeamExamples> examples, string path)
    {
        short[][] seams = [.. examples.SelectMany(some => some.Seams)],
            innocent = [.. examples.SelectMany(some => some.Innocent)];
        File.WriteAllBytes(path, new Trainer(SeamFeatures.Count, 64, 32).Fit(seams, innocent, Steps));
        Console.WriteLine($"{path}: {examples.Count} scenes, {seams.Length} seams, {innocent.Length} innocent sites");
    }
}
