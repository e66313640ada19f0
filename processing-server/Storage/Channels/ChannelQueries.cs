using Framewatch.Server.Model;

namespace Framewatch.Server.Storage;

internal static class ChannelQueries
{
    /// <exception cref="Refusal">There is no such channel.</exception>
    public static async Task<ChannelRow> GetChannelAsync(this FramewatchDb db, string name, CancellationToken cancel) =>
        await db.ListedChannels().SingleOrDefaultAsync(row => row.Name == name, cancel)
        ?? throw Unknown(name, await db.ListedChannels().Select(row => row.Name).ToListAsync(cancel));

    private static Refusal Unknown(string name, List<string> known) => Refusal.NotFound(
        known.Find(other => other.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase)) is { } alike
            ? $"There is no channel named '{name}'; did you mean '{alike}'?"
            : $"There is no channel named '{name}'. One appears when its node first connects; GET /api/v1/channels lists them.");
}
