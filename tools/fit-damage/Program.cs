using System.CommandLine;
using Framewatch.FitDamage;

var videos = Needed<DirectoryInfo[]>("--videos", "Folders of undamaged programmes and clips.").AcceptExistingOnly();
var photos = Needed<DirectoryInfo>("--photos", "A folder of PNG photographs.").AcceptExistingOnly();
var screens = Needed<DirectoryInfo>("--screens", "A folder of PNG menus.").AcceptExistingOnly();
var work = Needed<DirectoryInfo>("--work", "Keeps each step's results, about 10 GB. Start with an empty one for other footage.");
var output = Needed<DirectoryInfo>("--output", "Gets the three models, such as libs/Analysis/Damage.").AcceptExistingOnly();
var scenes = new Option<int>("--scenes") { Description = "How many scenes to damage.", DefaultValueFactory = _ => 900 };
var root = new RootCommand("Fits the models of packet_loss and slicing, and validates them on footage that was left out.")
{
    videos, photos, screens, work, output, scenes,
};
root.SetAction(async (parsed, _) =>
{
    Video[] found = [.. parsed.GetRequiredValue(videos).SelectMany(Clip.VideosIn).Select(Video.Probe)];
    string[] photographs = Pictures(parsed.GetRequiredValue(photos)), menus = Pictures(parsed.GetRequiredValue(screens));
    if (Math.Min(found.Length, Math.Min(photographs.Length, menus.Length)) < Fit.Folds)
    {
        Console.Error.WriteLine($"At least {Fit.Folds} videos, {Fit.Folds} photographs and {Fit.Folds} menus are needed.");
        return 2;
    }

    Footage[] folds =
        [.. Enumerable.Range(0, Fit.Folds)
            .Select(fold => new Footage(Deal(found, fold), Deal(photographs, fold), Deal(menus, fold)))];
    var folder = Directory.CreateDirectory(parsed.GetRequiredValue(work).FullName);
    await new Fit(folds, folder, parsed.GetValue(scenes)).RunAsync(parsed.GetRequiredValue(output));
    return 0;
});
return await root.Parse(args).InvokeAsync();

static Option<T> Needed<T>(string name, string help) => new(name) { Description = help, Required = true };

static string[] Pictures(DirectoryInfo folder) => [.. Directory.GetFiles(folder.FullName, "*.png").Order(StringComparer.Ordinal)];

static T[] Deal<T>(T[] all, int fold) => [.. all.Where((_, index) => index % Fit.Folds == fold)];
