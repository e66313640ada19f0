using Framewatch.Server.Model;
using Framewatch.Server.Storage;
using Framewatch.Testing;

namespace Framewatch.Server.Features;

/// <summary>
/// Judges each run once its time is over and its results are stored. A run is only a row until then, so it survives a
/// restart, and any server of a shared database may judge it.
/// </summary>
internal sealed partial class TestRunner(
    Database database,
    TestRunStore store,
    RecordingReader reader,
    ChannelProfiles profiles,
    ResultTimeout timeout,
    TimeProvider time,
    ILogger<TestRunner> log) : BackgroundService
{
    private static readonly TimeSpan Every = TimeSpan.FromSeconds(0.5);

    private Dictionary<string, (ResultWait Box, ResultWait Reference)> waits = [];

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (true)
        {
            await Task.Delay(Every, time, stoppingToken);
            try
            {
                await using var db = database.Read();
                var now = time.GetUtcNow();
                var due = await db.Set<TestRunRow>().Where(run => run.Verdict == null && run.End <= now).OrderBy(run => run.End)
                    .ToListAsync(stoppingToken);
                waits = due.ToDictionary(
                    run => run.Id, run => waits.GetValueOrDefault(run.Id, (new ResultWait(timeout), new ResultWait(timeout))));
                foreach (var run in due)
                {
                    await AdvanceAsync(run, stoppingToken);
                }
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                // Nodes cannot store either while the database is away, so that time is not held against them.
                waits.Clear();
                LogWaiting(Database.Describe(error));
            }
        }
    }

    private async Task AdvanceAsync(TestRunRow run, CancellationToken cancel)
    {
        try
        {
            var specification = run.SpecificationYaml is { } text ? SpecificationReader.Parse(text) : null;
            var padding = (specification ?? new Specification()).MaxDelay;
            var (box, reference) = waits[run.Id];
            var boxIsOver = await IsOverAsync(box, run.Channel, run.End, cancel);
            if ((run.Reference is null || await IsOverAsync(reference, run.Reference, run.End + padding, cancel)) && boxIsOver)
            {
                await JudgeAsync(run, specification, padding.TotalSeconds, cancel);
            }
        }
        catch (Refusal refusal)
        {
            await store.ConcludeAsync(run.Id, Findings.OfError(refusal.Message), [], cancel);
        }
        catch (Exception error) when (!Database.IsFailure(error) && !cancel.IsCancellationRequested)
        {
            LogFailed(run.Id, error);
            await store.ConcludeAsync(
                run.Id, Findings.OfError("The server failed to judge the run; its log has the cause."), [], cancel);
        }
    }

    private async Task<bool> IsOverAsync(ResultWait wait, string channel, DateTimeOffset needed, CancellationToken cancel) =>
        wait.IsOver(await reader.KnownUntilAsync(channel, cancel), needed, time.GetUtcNow());

    private async Task JudgeAsync(TestRunRow run, Specification? specification, double padding, CancellationToken cancel)
    {
        var box = await reader.ReadAsync(run.Channel, run.Start, run.Seconds, 0, cancel);
        var live = run.Reference is null ? null : await reader.ReadAsync(run.Reference, run.Start, run.Seconds, padding, cancel);
        var baseline = run.BaselineRunId is null ? null : RecordingFile.Unpack(
            await store.ReadAsync(run.BaselineRunId, TestFileRow.Box, cancel)
            ?? throw Refusal.NotFound($"The run of the baseline '{run.Baseline}' has been deleted."));
        var (findings, chart) = Judge.Decide(new Trial(box, profiles.For(run.Channel))
        {
            Specification = specification,
            Reference = live ?? baseline,
            ReferenceIsBaseline = baseline is not null,
            Marks = await MarksAsync(run, cancel),
        });
        await using var db = database.Read();
        List<(string, byte[])> files =
        [
            (TestFileRow.Box, RecordingFile.Pack(box)),
            (TestFileRow.Chart, TestFileRow.Json(chart)),
            .. await new RunPictures(db, run, box, live, findings).TakeAsync(cancel),
        ];
        if (live is not null)
        {
            files.Add((TestFileRow.Reference, RecordingFile.Pack(live)));
        }

        await store.ConcludeAsync(run.Id, findings, files, cancel);
    }

    private async Task<List<RunMark>> MarksAsync(TestRunRow run, CancellationToken cancel)
    {
        await using var db = database.Read();
        var marks = await db.Set<MarkRow>()
            .Where(mark => mark.Channel == run.Channel && mark.At >= run.Start && mark.At <= run.End)
            .OrderBy(mark => mark.At).ToListAsync(cancel);
        return marks.ConvertAll(
            mark => new RunMark(mark.Label, Math.Round((mark.At - run.Start).TotalSeconds, 4), mark.ReadTimings()));
    }

    [LoggerMessage(LogLevel.Debug, "Test runs wait for the database: {Cause}")]
    private partial void LogWaiting(string cause);

    [LoggerMessage(LogLevel.Error, "The test run {Run} could not be judged")]
    private partial void LogFailed(string run, Exception error);
}
