using Framewatch.Analysis;
using Framewatch.Frames;
using Framewatch.Media;

namespace Framewatch.FitDamage;

/// <summary>Runs videos and scenes through the product's own passes, and records what the models would be shown.</summary>
/// <param name="streams">Keeps the scenes' streams.</param>
/// <param name="screen">
/// With a screen, every site that passes it is recorded in full. Without one, the candidates are sampled to fit one.
/// </param>
internal sealed class Recorder(DirectoryInfo streams, Network? screen)
{
    // Neighbouring frames are much alike, so few of the innocent candidates are needed.
    private const double InnocentShare = 0.15;

    // The scores of the later models are not recorded, so any of the right shape will do.
    private readonly AnalysisOptions options = new()
    {
        Only = new HashSet<string> { "packet_loss" },
        Parallelism = Parallelism.Frames,
        DamageModels = new(
            screen ?? Rejecting(SeamFeatures.ForScreen), Rejecting(SeamFeatures.All), Rejecting(FrameFeatures.Count)),
    };

    public async Task<Take[]> RecordAsync(Video video, int fold)
    {
        IEnumerable<Frame> Decode()
        {
            using var reader = MediaReader.Open(new MediaInput(video.Path));
            while (reader.Read() is { } frame)
            {
                using (frame)
                {
                    yield return frame;
                }
            }
        }

        // A recording that was cut within a group of pictures starts or ends in real damage.
        const int Ragged = 4;
        var frames = await RunAsync(Decode(), _ => null);
        return [new Take(video.Name, TakeKind.Video, fold, [.. frames.SkipLast(Ragged)])];
    }

    public async Task<Take[]> RecordAsync(TrainingScene scene, string name, int fold)
    {
        List<Take> takes = [];
        try
        {
            using var good = scene.ShowWhole(streams);
            takes.Add(new Take(name, TakeKind.WholeScene, fold, await RunAsync(good.Frames, _ => null)));
            for (var version = 0; version < (screen is null ? Math.Min(1, scene.Versions) : scene.Versions); version++)
            {
                using var bad = scene.ShowDamaged(streams, version);
                if (bad.Frames.Count == good.Frames.Count)
                {
                    var frames = await RunAsync(
                        bad.Frames, n => new Truth(good.Frames[n][0], bad.Frames[n][0], scene.GridPeriod));
                    takes.Add(new Take($"{name}.{version}", TakeKind.DamagedScene, fold, frames));
                }
            }
        }
        catch (Exception error) when (error is InvalidOperationException or InvalidDataException)
        {
            Console.Error.WriteLine($"{name} is left out: {error.Message}");
        }

        return [.. takes];
    }

    private static Network Rejecting(int inputs) => new(new MemoryStream(new Trainer(inputs).ToFile(threshold: 400)));

    private async Task<RecordedFrame[]> RunAsync(IEnumerable<Frame> frames, Func<int, Truth?> truthOf)
    {
        List<RecordedFrame> recorded = [];
        var (random, duration) = (new Random(1), TimeSpan.Zero);
        using var pool = new StripePool(1);
        await using var analyzer = new ChannelAnalyzer(pool, options)
        {
            Inspect = work => recorded.Add(Record(work, duration, truthOf(recorded.Count), random)),
        };
        foreach (var frame in frames)
        {
            duration = frame.Duration;
            await analyzer.AnalyzeAsync(frame);
        }

        return [.. recorded];
    }

    private unsafe RecordedFrame Record(FrameWork work, TimeSpan duration, Truth? truth, Random random)
    {
        var pass = work.Pass<SeamPass>();
        bool IsSeam(Seam site) => truth?.IsSeam(site, work.Picture.Fields) == true;
        var sites = screen is null
            ? Array.FindAll(pass.Candidates.ToArray(), site => truth is null ? random.Chance(InnocentShare) : IsSeam(site))
            : pass.Seams.ToArray();
        var inputs = screen is null ? SeamFeatures.ForScreen : SeamFeatures.All;
        var features = new short[sites.Length * inputs];
        fixed (short* target = features)
        {
            SeamFeatures.Gather(work, pass.Sites, sites, inputs, target);
        }

        var damaged = truth?.DamagedShare() ?? RecordedFrame.Untouched;
        return new RecordedFrame(PictureFacts.Of(work, duration), damaged, sites, Array.ConvertAll(sites, IsSeam), features);
    }
}
