using Framewatch.Server.Features;
using Framewatch.Server.Model;
using Framewatch.Server.Storage;
using Framewatch.Testing;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Framewatch.Server.Web;

internal static class TestRunRoutes
{
    private const int MaxGroupKeys = 5;
    private const int MostRunsCounted = 20_000;

    public static void MapTestRuns(this IEndpointRouteBuilder api)
    {
        var routes = api.MapGroup("").WithTags("Testing boxes").Allow(read: Role.Viewer, change: Role.Engineer);
        routes.MapPost("test-runs", StartAsync).WithSummary("Starts a test run");
        routes.MapGet("test-runs", ListAsync).WithSummary("Test runs, newest first");
        routes.MapGet("test-runs/{id}", GetAsync).WithSummary("A run, with its findings once it has a verdict");
        routes.MapPost("test-runs/{id}/stop", StopAsync).WithSummary("Ends a run's window now, and has it judged");
        routes.MapPost("test-runs/{id}/cancel", CancelAsync).WithSummary("Ends a run with the verdict error");
        routes.MapDelete("test-runs/{id}", DeleteAsync).WithSummary("Deletes a run and all that it keeps");
        routes.MapGet("test-statistics", StatisticsAsync).Costly().WithSummary("Pass rate and PLMS of runs, grouped by tags");
        routes.MapRunReports();
        routes.MapSpecifications();
        routes.MapBaselines();
        routes.MapMarks();
    }

    private static async Task<Created<TestRun>> StartAsync(
        NewTestRun request, Actor actor, TestRunStarter starter, CancellationToken cancel)
    {
        var row = await starter.StartAsync(request, actor, cancel);
        return TypedResults.Created($"{ApiFeature.Prefix}/test-runs/{row.Id}", row.ToView());
    }

    private static async Task<Page<TestRun>> ListAsync(
        [AsParameters] TestRunFilter filter, [AsParameters] Paging paging, Database database, CancellationToken cancel)
    {
        await using var db = database.Read();
        var runs = filter.Apply(db);
        if (paging.After() is var (start, id))
        {
#pragma warning disable CA1309 // The database compares, and EF translates only this form.
            runs = runs.Where(run => run.Start < start || (run.Start == start && string.Compare(run.Id, id) < 0));
#pragma warning restore CA1309
        }

        return await paging.ReadAsync(runs, run => (run.Start, run.Id), run => run.ToView(), cancel);
    }

    private static async Task<TestRun> GetAsync(string id, TestRunStore store, CancellationToken cancel) =>
        await store.DescribeAsync(await store.GetRowAsync(id, cancel), cancel);

    private static async Task<TestRun> StopAsync(
        string id, TestRunStore store, Database database, TimeProvider time, CancellationToken cancel)
    {
        var row = await store.GetRowAsync(id, cancel);
        var now = time.GetUtcNow();
        var end = now > row.Start.AddSeconds(1) ? now : row.Start.AddSeconds(1);
        await database.WriteAsync(
            db => db.Set<TestRunRow>().Where(run => run.Id == id && run.Verdict == null && run.End > end)
                .ExecuteUpdateAsync(set => set.SetProperty(run => run.End, end), cancel),
            cancel);
        return await GetAsync(id, store, cancel);
    }

    private static async Task<TestRun> CancelAsync(string id, Actor actor, TestRunStore store, CancellationToken cancel)
    {
        await store.GetRowAsync(id, cancel);
        await store.ConcludeAsync(id, Findings.OfError($"The run was cancelled by {actor.Name}."), [], cancel);
        return await GetAsync(id, store, cancel);
    }

    private static async Task<NoContent> DeleteAsync(
        string id, TestRunStore store, DocumentStore documents, Database database, CancellationToken cancel)
    {
        await store.GetRowAsync(id, cancel);
        if (await Baselines.NameOfAsync(documents, id, cancel) is { } baseline)
        {
            throw Refusal.Conflict($"The run is the baseline '{baseline}'; delete that first.");
        }

        await database.WriteAsync(db => db.Set<TestRunRow>().Where(run => run.Id == id).ExecuteDeleteAsync(cancel), cancel);
        return TypedResults.NoContent();
    }

    private static async Task<Listing<TestGroup>> StatisticsAsync(
        string? by, [AsParameters] TestRunFilter filter, Database database, CancellationToken cancel)
    {
        string[] keys = [.. (by ?? "model,firmware,error_level").Split(',').Select(TestRunStarter.CheckKey).Distinct()];
        ApiLimits.Within("The number of keys in by", keys.Length, 1, MaxGroupKeys);
        await using var db = database.Read();
        var runs = await filter.Apply(db).Where(run => run.Verdict != null).Take(MostRunsCounted + 1)
            .Select(run => new { run.Verdict, run.PlmsMean, run.PlmsMax, run.Tags }).ToListAsync(cancel);
        if (runs.Count > MostRunsCounted)
        {
            throw Refusal.BadRequest($"More than {MostRunsCounted} runs fit; narrow them with from, to or tag.");
        }

        // No tag holds a line break. A run that ended in an error says nothing of the box, so it counts in neither figure.
        return new([.. runs
            .GroupBy(run => string.Join('\n', keys.Select(key => run.Tags.Find(tag => tag.Key == key)?.Value)))
            .OrderBy(group => group.Key.Split('\n'), new TagOrder(keys))
            .Select(group =>
            {
                var judged = group.Where(run => run.Verdict != Verdict.Error).ToList();
                var passed = judged.Count(run => run.Verdict == Verdict.Passed);
                return new TestGroup(
                    keys.Zip(group.Key.Split('\n')).ToDictionary(tag => tag.First, tag => tag.Second == "" ? null : tag.Second),
                    passed,
                    judged.Count - passed,
                    group.Count() - judged.Count,
                    judged.Count == 0 ? null : Math.Round((double)passed / judged.Count, 4),
                    judged.Average(run => run.PlmsMean) is { } mean ? Math.Round(mean, 2) : null,
                    judged.Max(run => run.PlmsMax));
            })]);
    }

    private sealed record TestGroup(
        Dictionary<string, string?> Tags, int Passed, int Failed, int Errors, double? PassRate, double? PlmsMean,
        double? PlmsMax);
}
