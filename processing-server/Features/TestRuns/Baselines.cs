using Framewatch.Server.Model;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Features;

/// <summary>A baseline is a name for a run whose box later runs are compared with.</summary>
internal static class Baselines
{
    public static readonly DocumentKind<Baseline> Kind = new("baseline", 2000);

    /// <summary>The id of the baseline's run.</summary>
    /// <exception cref="Refusal">There is none of that name.</exception>
    public static async Task<string> GetAsync(DocumentStore store, string name, CancellationToken cancel) =>
        (await store.FindAsync(Kind, name, cancel))?.Run
        ?? throw Refusal.NotFound($"There is no baseline named '{name}'; GET /api/v1/baselines lists them.");

    public static async Task<string?> NameOfAsync(DocumentStore store, string run, CancellationToken cancel) =>
        (await store.ListAsync(Kind, cancel)).FirstOrDefault(saved => saved.Body.Run == run)?.Name;
}

internal sealed record Baseline(string Run);
