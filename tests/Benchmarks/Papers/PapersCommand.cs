using System.CommandLine;

namespace Framewatch.Benchmarks;

/// <summary>
/// Repeats the experiments of the packet-loss paper and the blur paper. Nothing is timed, and every run gives the same
/// tables.
/// </summary>
internal static class PapersCommand
{
    private const int Clips = 3;

    public static Command Command()
    {
        var clips = Clip.FolderArgument();
        var photos = new Argument<DirectoryInfo>("photographs") { Description = "A folder of PNG files of at least 512x512." }
            .AcceptExistingOnly();
        var names = new Option<string[]>("--clip")
        {
            Description = "A clip to use, by the start of its name; may be repeated. By default, the first three.",
        };
        var frames = new Option<int>("--frames")
        {
            Description = "Frames in each stream; a shorter clip is looped.",
            DefaultValueFactory = _ => 500,
        };
        var only = new Option<string>("--only") { Description = "Run one experiment." }
            .AcceptOnlyFromAmong("packet-loss", "blur");
        var command = new Command(
            "papers", "Repeats the papers' experiments on packet loss and blur.") { clips, photos, names, frames, only };
        command.SetAction(async call =>
        {
            var videos = Clip.VideosIn(call.GetRequiredValue(clips)).ToList();
            List<string?> chosen = call.GetValue(names) is [_, ..] wanted
                ? [.. wanted.Select(
                    name => videos.Find(path => Path.GetFileName(path).StartsWith(name, StringComparison.Ordinal)))]
                : [.. videos.Take(Clips)];
            string[] pictures =
                [.. call.GetRequiredValue(photos).GetFiles("*.png").Select(file => file.FullName).Order(StringComparer.Ordinal)];
            if (chosen.Count == 0 || chosen.Contains(null) || pictures.Length == 0)
            {
                Console.Error.WriteLine(pictures.Length == 0
                    ? "The photographs' folder has no PNG file."
                    : "A clip was not found in the clips' folder.");
                return 2;
            }

            if (call.GetValue(only) != "blur")
            {
                await PacketLossExperiment.RunAsync([.. chosen.OfType<string>()], call.GetValue(frames));
            }

            if (call.GetValue(only) != "packet-loss")
            {
                await BlurExperiment.RunAsync(pictures);
            }

            return 0;
        });
        return command;
    }
}
