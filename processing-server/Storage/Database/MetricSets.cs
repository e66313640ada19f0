using System.Collections.Concurrent;

namespace Framewatch.Server.Storage;

/// <summary>
/// Packed values carry no names. Each row points to the list of metrics that it was written with, so it still reads
/// rightly after a later release has added, removed or reordered metrics.
/// </summary>
internal sealed class MetricSets(Database database)
{
    private static readonly string CurrentNames = string.Join(',', Metrics.All.Select(metric => metric.Name));

    private readonly ConcurrentDictionary<int, int[]> places = new();
    private int current;

    /// <summary>The id of this release's list.</summary>
    public async ValueTask<int> CurrentAsync(CancellationToken cancel)
    {
        if (current == 0)
        {
            // Two servers that start together may each add the list; either row serves.
            var row = await database.WriteAsync(
                async db => await db.Set<MetricSetRow>().Where(set => set.Names == CurrentNames).OrderBy(set => set.Id)
                    .FirstOrDefaultAsync(cancel)
                    ?? db.Add(new MetricSetRow { Names = CurrentNames }).Entity,
                cancel);
            places[row.Id] = [.. Enumerable.Range(0, Metrics.All.Count)];
            current = row.Id;
        }

        return current;
    }

    /// <summary>For each metric of a stored list, its place in <see cref="Metrics.All"/>, or -1 if it has none now.</summary>
    public async ValueTask<int[]> PlacesAsync(int id, CancellationToken cancel)
    {
        if (!places.TryGetValue(id, out var found))
        {
            await using var db = database.Read();
            var row = await db.Set<MetricSetRow>().SingleAsync(set => set.Id == id, cancel);
            found = [.. row.Names.Split(',').Select(Metrics.IndexOf)];
            places[id] = found;
        }

        return found;
    }
}
