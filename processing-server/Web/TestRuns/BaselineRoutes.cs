using Framewatch.Server.Features;
using Framewatch.Server.Model;
using Framewatch.Server.Storage;
using Framewatch.Testing;

namespace Framewatch.Server.Web;

internal static class BaselineRoutes
{
    public static void MapBaselines(this IEndpointRouteBuilder routes)
    {
        routes.MapGet("baselines", ListAsync).WithSummary("Runs that were saved as baselines");
        routes.MapPut("baselines/{name}", SaveAsync).WithSummary("Saves a run as a baseline, in place of any of that name");
        routes.MapDeleteDocument("baselines/{name}", Baselines.Kind).WithSummary("Deletes a baseline, and keeps its run");
    }

    private static async Task<Listing<BaselineView>> ListAsync(DocumentStore store, Database database, CancellationToken cancel)
    {
        var baselines = await store.ListAsync(Baselines.Kind, cancel);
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

        var baseline = new Baseline(run.Id);
        return View(await store.SaveAsync(Baselines.Kind, name, baseline, version ?? edit.Version, actor, cancel), run);
    }

    private static BaselineView View(Document<Baseline> saved, TestRunRow? run) =>
        new(saved.Name, saved.Version, saved.Body.Run, run?.Name, run?.Start, run?.Verdict);

    private sealed record BaselineEdit(string Run, int? Version = null);

    private sealed record BaselineView(
        string Name, int Version, string Run, string? RunName, DateTimeOffset? StartedAt, Verdict? Verdict);
}
