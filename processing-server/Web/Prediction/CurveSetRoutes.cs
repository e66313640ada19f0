using Framewatch.Prediction;
using Framewatch.Server.Model;
using Framewatch.Server.Storage;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Framewatch.Server.Web;

/// <summary>The paper's set of curves, and those that users have made with <c>predict fit</c>.</summary>
internal static class CurveSetRoutes
{
    private const string Paper = "paper";

    private static readonly DocumentKind<CurveSet> Sets = new("curve set", Limit: 50);

    public static void MapCurveSets(this IEndpointRouteBuilder routes)
    {
        routes.MapGet("prediction/curves", ListAsync).WithSummary("The sets of reference curves");
        routes.MapPut("prediction/curves/{name}", SaveAsync)
            .WithSummary("Creates or replaces a set, from the file of 'predict fit'");
        routes.MapDelete("prediction/curves/{name}", DeleteAsync).WithSummary("Deletes a set");
    }

    /// <exception cref="Refusal">There is no such set.</exception>
    public static async Task<CurveSet> GetAsync(string? name, DocumentStore store, CancellationToken cancel) =>
        name is null or Paper
            ? CurveSet.Paper
            : await store.FindAsync(Sets, name, cancel)
                ?? throw Refusal.NotFound($"There is no curve set named '{name}'; GET /api/v1/prediction/curves lists them.");

    private static async Task<Listing<CurveSetView>> ListAsync(DocumentStore store, CancellationToken cancel)
    {
        var saved = await store.ListAsync(Sets, cancel);
        return new([View(new(Paper, 0, CurveSet.Paper)), .. saved.Select(View)]);
    }

    private static async Task<CurveSetView> SaveAsync(
        string name, int? version, Stream body, Actor actor, DocumentStore store, CancellationToken cancel)
    {
        var set = CurveSetFile.Parse(await body.ReadUserTextAsync(cancel));
        return View(await store.SaveAsync(Sets, Changeable(name), set, version, actor, cancel));
    }

    private static async Task<NoContent> DeleteAsync(
        string name, int? version, Actor actor, DocumentStore store, CancellationToken cancel)
    {
        await store.DeleteAsync(Sets, Changeable(name), version, actor, cancel);
        return TypedResults.NoContent();
    }

    private static string Changeable(string name) =>
        name == Paper ? throw Refusal.BadRequest($"The set '{Paper}' is built in; use another name.") : name;

    private static CurveSetView View(Document<CurveSet> saved)
    {
        var (name, version, set) = saved;
        return new(name, version, name == Paper, $"{set.Encoding}", set.Encoding, set.Rates().From, set.Rates().To, set.Curves);
    }

    private sealed record CurveSetView(
        string Name, int Version, bool BuiltIn, string CurvesFor, CurveEncoding Encoding, double FromKbps, double ToKbps,
        IReadOnlyList<QualityCurve> Curves);
}
