using Framewatch.Analysis;

namespace Framewatch.FitDamage;

/// <summary>
/// Makes the three models in turn. The footage is dealt into folds, whole videos at a time, so that each fold can be
/// judged by models that never saw it. Whatever the work folder holds already is not made again.
/// </summary>
/// <param name="folds">The footage of each fold.</param>
/// <param name="work">Keeps streams, takes and the models of each step.</param>
/// <param name="scenes">How many scenes to damage; two thirds as many again stay clean.</param>
internal sealed class Fit(Footage[] folds, DirectoryInfo work, int scenes)
{
    public const int Folds = 3;

    // The log-odds from which a frame is damaged, chosen from the table that the validation prints.
    private const double Threshold = 2;

    // The screen has few weights, and needs only so many of the scenes.
    private const int ScreenShare = 4;

    public async Task RunAsync(DirectoryInfo output)
    {
        var screen = await CachedAsync("screen", async () =>
            SiteModels.FitScreen(await RecordAsync(null, "samples", scenes / ScreenShare, withVideos: false)));
        var takes = await RecordAsync(Load(screen), "takes", scenes, withVideos: true);
        Console.WriteLine($"{takes.Sum(take => take.Frames.Length)} frames, "
            + $"{takes.Sum(take => take.Frames.Sum(frame => frame.Sites.Length))} sites passed the screen.");

        // The last of each is fitted on every fold, and is the one to ship.
        var seams = await EachAsync(Enumerable.Range(0, Folds + 1), left =>
            CachedAsync($"seams{left}", () => Task.FromResult(SiteModels.FitSeams(takes.Where(take => take.Fold != left)))));
        var networks = Array.ConvertAll(seams, Load);
        var bags = await EachAsync(takes.Index(), pair =>
        {
            FrameModel.ScoreSites(pair.Item, networks[pair.Item.Fold]);
            return Task.FromResult(FrameModel.Bags(pair.Item, pair.Index));
        });
        var frames = await EachAsync(Enumerable.Range(0, Folds + 1), left =>
            Task.FromResult(FrameModel.Fit(bags.Where((_, i) => takes[i].Fold != left))));
        Validation.Print(takes, frames, Threshold);

        await File.WriteAllBytesAsync(Path.Combine(output.FullName, "screen.model"), screen);
        await File.WriteAllBytesAsync(Path.Combine(output.FullName, "seams.model"), seams[Folds]);
        await File.WriteAllBytesAsync(Path.Combine(output.FullName, "frames.model"), frames[Folds].ToFile(Threshold));
    }

    private static Network Load(byte[] model) => new(new MemoryStream(model));

    /// <summary>Works on every core, and returns the results in order.</summary>
    private static async Task<TResult[]> EachAsync<T, TResult>(IEnumerable<T> items, Func<T, Task<TResult>> make)
    {
        var all = items.ToArray();
        var results = new TResult[all.Length];
        await Parallel.ForAsync(0, all.Length, async (i, _) => results[i] = await make(all[i]));
        return results;
    }

    private async Task<byte[]> CachedAsync(string name, Func<Task<byte[]>> make)
    {
        var path = Path.Combine(work.FullName, $"{name}.model");
        if (!File.Exists(path))
        {
            await File.WriteAllBytesAsync(path, await make());
        }

        return await File.ReadAllBytesAsync(path);
    }

    private async Task<Take[]> RecordAsync(Network? screen, string folder, int count, bool withVideos)
    {
        var recorder = new Recorder(work.CreateSubdirectory("streams"), screen);
        List<(string Name, Func<Task<Take[]>> Record)> jobs = [];
        var titles = Enumerable.Range(0, withVideos ? count / 3 : 0).Select(number => TrainingScene.FirstTitle - number);
        foreach (var seed in Enumerable.Range(-count / 3, count + count / 3).Concat(titles))
        {
            var (name, fold) = ($"scene{seed}", Math.Abs(seed) % Folds);
            jobs.Add((name, () => recorder.RecordAsync(new TrainingScene(folds[fold], seed), name, fold)));
        }

        foreach (var (fold, footage) in withVideos ? folds.Index() : [])
        {
            Array.ForEach(footage.Videos, video => jobs.Add((video.Name, () => recorder.RecordAsync(video, fold))));
        }

        var (cache, done) = (work.CreateSubdirectory(folder).FullName, 0);
        var takes = await EachAsync(jobs, async job =>
        {
            var made = await Take.CachedAsync(Path.Combine(cache, job.Name), job.Record);
            Console.Error.Write($"\r{folder}: {Interlocked.Increment(ref done)} of {jobs.Count}");
            return made;
        });
        Console.Error.WriteLine();
        return [.. takes.SelectMany(some => some)];
    }
}
