using System.Collections.Immutable;
using System.Threading.Channels;
using Framewatch.Frames;
using Framewatch.Server.Model;
using Framewatch.Server.Pipeline;
using Framewatch.Server.Storage;
using Framewatch.Testing;

namespace Framewatch.Server.Features;

/// <summary>
/// Keeps some pictures of each box that is under test on this server. They are files of the run, so the server that judges it
/// finds them, takes those that it needs as evidence, and deletes the rest.
/// </summary>
internal sealed partial class RunSampler(Database database, ChannelProfiles profiles, TimeProvider time, ILogger<RunSampler> log)
    : BackgroundService, IPictureObserver
{
    private const int MostWaiting = 16;

    /// <summary>Runs that other servers have started are learnt of this often.</summary>
    private static readonly TimeSpan Every = TimeSpan.FromSeconds(0.5);

    private readonly Channel<Sample> waiting = Channel.CreateBounded<Sample>(MostWaiting);
    private ImmutableList<Watched> runs = [];

    public void Watch(TestRunRow run)
    {
        var specification = run.SpecificationYaml is { } text ? SpecificationReader.Parse(text) : null;
        var watched = new Watched(run.Id, run.Channel, run.Start, run.End, new SampleChooser(specification, run.Seconds));
        ImmutableInterlocked.Update(ref runs, known => known.Exists(other => other.Id == run.Id) ? known : known.Add(watched));
    }

    public void Observe(string channel, Frame picture, MeasuredFrame measured)
    {
        foreach (var run in runs)
        {
            var at = (measured.Captured - run.Start).TotalSeconds;
            if (run.Channel == channel && at >= 0 && measured.Captured < run.End
                && run.Chooser.Wants(measured.Result, measured.State, at, profiles.For(channel))
                && !waiting.Writer.TryWrite(new Sample(run.Id, at, picture.Retain())))
            {
                // Analysis never waits for a picture that may not be needed.
                picture.Dispose();
            }
        }
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        Task.WhenAll(FollowRunsAsync(stoppingToken), StoreSamplesAsync(stoppingToken));

    private async Task FollowRunsAsync(CancellationToken cancel)
    {
        while (true)
        {
            await Task.Delay(Every, time, cancel);
            await TryAsync(RefreshAsync, cancel);
        }
    }

    private async Task RefreshAsync(CancellationToken cancel)
    {
        var before = runs;
        await using var db = database.Read();
        var open = await db.Set<TestRunRow>().Where(run => run.Verdict == null).Select(run => run.Id).ToListAsync(cancel);
        ImmutableInterlocked.Update(ref runs, known => known.RemoveRange(before.Where(run => !open.Contains(run.Id))));
        if (open.Except(runs.Select(run => run.Id)).ToList() is [_, ..] added)
        {
            (await db.Set<TestRunRow>().Where(run => added.Contains(run.Id)).ToListAsync(cancel)).ForEach(Watch);
        }
    }

    private async Task StoreSamplesAsync(CancellationToken cancel)
    {
        await foreach (var sample in waiting.Reader.ReadAllAsync(cancel))
        {
            using var picture = sample.Picture;
            await TryAsync(_ => StoreAsync(sample, cancel), cancel);
        }
    }

    private Task StoreAsync(Sample sample, CancellationToken cancel)
    {
        var file = new TestFileRow
        {
            RunId = sample.Run,
            Name = new SampleName(sample.Picture.Number, sample.AtS).ToString(),
            Content = RunPictures.Encode(sample.Picture),
        };
        return database.WriteAsync(
            async db =>
            {
                var isOpen = await db.Set<TestRunRow>().AnyAsync(run => run.Id == sample.Run && run.Verdict == null, cancel);
                if (isOpen)
                {
                    await db.UpsertAsync<TestFileRow>([file], cancel);
                }
            },
            cancel);
    }

    private async Task TryAsync(Func<CancellationToken, Task> work, CancellationToken cancel)
    {
        try
        {
            await work(cancel);
        }
        catch (Exception error) when (!cancel.IsCancellationRequested)
        {
            LogFailed(Database.Describe(error));
        }
    }

    [LoggerMessage(LogLevel.Debug, "Pictures of test runs are not being kept: {Cause}")]
    private partial void LogFailed(string cause);

    private sealed record Watched(string Id, string Channel, DateTimeOffset Start, DateTimeOffset End, SampleChooser Chooser);

    private sealed record Sample(string Run, double AtS, Frame Picture);
}
