using Framewatch.Testing;

namespace Framewatch.Server;

/// <summary>A baseline is a name for a run whose box later runs are compared with.</summary>
internal static class BaselineRoutes
{
    private static readonly DocumentKind<Baseline> Kind = new("baseline", 2000);

    public static void MapBaselines(this IEndpointRouteBuilder routes)
    {
        routes.MapGet("baselines", ListAsync).WithSummary("Runs that were saved as baselines");
        routes.MapPut("baselines/{name}", SaveAsync).WithSummary("Saves a run as a baseline, in place of any of that name");
        routes.MapDeleteDocument("baselines/{name}", Kind).WithSummary("Deletes a baseline, and keeps its run");
    }

    /// <summary>The id of the baseline's run.</summary>
    /// <exception cref="Refusal">There is none of that name.</exception>
    public static async Task<string> GetAsync(DocumentStore store, string name, CancellationToken cancel) =>
        (await store.FindAsync(Kind, name, cancel))?.Run
        ?? throw Refusal.NotFound($"There is no baseline named '{name}'; GET /api/v1/baselines lists them.");

    public static async Task<string?> NameOfAsync(DocumentStore store, string run, CancellationToken cancel) =>
        (await store.ListAsync(Kind, cancel)).FirstOrDefault(saved => saved.Body.Run == run)?.Name;

    private static async Task<Listing<BaselineView>> ListAsync(DocumentStore store, Database database, CancellationToken cancel)
    {
        var baselines = await store.ListAsync(Kind, cancel);
        var ids = baselines.Select(saved => saved.Body.Run).ToList();
        await using var db = database.Read();
        var runs = await db.Set<TestRunRow>().Where(run => ids.Contains(run.Id)).ToDictionaryAsync(run => run.Id, cancel);
        return new([.. baselines.Select(saved => View(saved, runs.GetValueOrDefault(saved.Body.Run)))]);
    }

    private static async Task<BaselineView> SaveAsync(
        string name, int? version, BaselineEdit edit, Actor actor, DocumentStore store, TestRunStore runs,
        CancellationToken cancel)
    {
        var run = await runs.GetJudgedAsync(edit.Run ?? throw Refusal.BadRequest("run is missing; give a run's id."), cancel);
        if (run.Verdict == Verdict.Error)
        {
            throw Refusal.Conflict("The run ended in an error, so it cannot be a baseline.");
        }

        return View(await store.SaveAsync(Kind, name, new Baseline(run.Id), version ?? edit.Version, actor, cancel), run);
    }

    private static BaselineView View(Document<Baseline> saved, TestRunRow? run) =>
        new(saved.Name, saved.Version, saved.Body.Run, run?.Name, run?.Start, run?.Verdict);

    private sealed record Baseline(string Run);

    private sealed record BaselineEdit(string Run, int? Version = null);

    private sealed record BaselineView(
        string Name, int Version, string Run, string? RunName, DateTimeOffset? StartedAt, Verdict? Verdict);
}
