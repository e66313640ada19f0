using Framewatch.Testing;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Framewatch.Server;

/// <summary>A baseline is a name for a run whose box later runs are compared with.</summary>
internal static class BaselineRoutes
{
    private static readonly DocumentKind<Baseline> Kind = new("baseline", 2000);

    public static void MapBaselines(this IEndpointRouteBuilder routes)
    {
        routes.MapGet("baselines", ListAsync).WithSummary("Runs that were saved as baselines");
        routes.MapPut("baselines/{name}", SaveAsync).WithSummary("Saves a run as a baseline, in place of any of that name");
        routes.MapDelete("baselines/{name}", DeleteAsync).WithSummary("Deletes a baseline, and keeps its run");
    }

    /// <summary>The id of the baseline's run.</summary>
    /// <exception cref="Refusal">There is none of that name.</exception>
    public static async Task<string> GetAsync(DocumentStore store, string name, CancellationToken cancel) =>
        (await store.FindAsync(Kind, name, cancel))?.Run
        ?? throw Refusal.NotFound($"There is no baseline named '{name}'; GET /api/v1/baselines lists them.");

    public static async Task<string?> NameOfAsync(DocumentStore store, string run, CancellationToken cancel) =>
        (await store.ListAsync(Kind, cancel)).FirstOrDefault(saved => saved.Body.Run == run)?.Name;

    private static async Task<Listing<BaselineView>> ListAsync(DocumentStore store, CancellationToken cancel) =>
        new([.. (await store.ListAsync(Kind, cancel)).Select(saved => new BaselineView(saved.Name, saved.Body.Run))]);

    private static async Task<BaselineView> SaveAsync(
        string name, Baseline baseline, Actor actor, DocumentStore store, TestRunStore runs, CancellationToken cancel)
    {
        var run = await runs.GetJudgedAsync(baseline.Run ?? throw Refusal.BadRequest("run is missing; give a run's id."), cancel);
        if (run.Verdict == Verdict.Error)
        {
            throw Refusal.Conflict("The run ended in an error, so it cannot be a baseline.");
        }

        await store.SaveAsync(Kind, name, baseline, expectedVersion: null, actor, cancel);
        return new BaselineView(name, run.Id);
    }

    private static async Task<NoContent> DeleteAsync(string name, Actor actor, DocumentStore store, CancellationToken cancel)
    {
        await store.DeleteAsync(Kind, name, actor, cancel);
        return TypedResults.NoContent();
    }

    private sealed record Baseline(string Run);

    private sealed record BaselineView(string Name, string Run);
}
