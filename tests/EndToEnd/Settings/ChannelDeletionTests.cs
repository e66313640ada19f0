using Framewatch.Server;
using Microsoft.EntityFrameworkCore;

namespace Framewatch.EndToEndTests;

public sealed class ChannelDeletionTests
{
    [Theory]
    [InlineData(Engine.Sqlite)]
    [InlineData(Engine.Postgres)]
    public async Task A_deleted_channel_leaves_only_its_row_in_changes(Engine engine)
    {
        await using var server = await TestServer.StartAsync(engine);
        var api = server.Api;
        await SendAsync(server);
        await api.AcceptsAsync("PUT", "profiles/lax", "{'overrides': {}}");
        await api.AcceptsAsync("PUT", "channels/news/settings", "{'profile': 'lax', 'overrides': {'require_sound': true}}");
        await api.AcceptsAsync("PUT", "groups/rack", "{'channels': ['news', 'sport']}");
        await api.AcceptsAsync("PUT", "layouts/night", "{'tiles': [{'channel': 'news'}, {'channel': 'sport'}]}");

        await api.AcceptsAsync("DELETE", "channels/news");

        Assert.False(server.Get<ChannelProfiles>().For("news").RequireSound);
        Assert.Equal("""["sport"]""", (await api.ItemsAsync("groups"))[0]["channels"]!.ToJsonString());
        Assert.Single((await api.ItemsAsync("layouts"))[0]["tiles"]!.AsArray());
        Assert.Equal(
            "deleted, with its history\nprofile: lax → not set\noverrides.require_sound: true → not set",
            (string?)(await api.ItemsAsync("changes"))[0]["details"]);
        await api.AcceptsAsync("DELETE", "profiles/lax");
        await using var db = server.Get<Database>().Read();
        Assert.Equal((0, 0), (await db.Set<ChannelRow>().CountAsync(), await db.Set<SegmentRow>().CountAsync()));
    }

    [Fact]
    public async Task A_node_that_has_just_connected_keeps_its_channel_and_all_its_history()
    {
        await using var server = await TestServer.StartAsync();
        await SendAsync(server);

        // A stream has claimed the row, and has not yet made the channel live.
        await server.Get<Database>().WriteAsync(
            db => db.Set<ChannelRow>().ExecuteUpdateAsync(set => set.SetProperty(row => row.Epoch, row => row.Epoch + 1)
                .SetProperty(row => row.Connected, true).SetProperty(row => row.SeenAt, DateTimeOffset.UtcNow.AddHours(1))),
            default);

        await server.Api.RefusesAsync(409, "A node is sending", "DELETE", "channels/news");
        Assert.Equal(1 + 60, (await server.Api.FramesAsync("news")).Length);
    }

    [Fact]
    public async Task A_purge_that_was_cut_short_is_hidden_and_finished_at_the_next_start()
    {
        await using var server = await TestServer.StartAsync();
        await SendAsync(server);
        await server.Get<Database>().WriteAsync(
            db => db.Set<ChannelRow>().ExecuteUpdateAsync(set => set.SetProperty(row => row.Name, ",deleted 1")), default);
        Assert.Empty(await server.Api.ItemsAsync("channels"));

        await server.RestartAsync();

        await using var db = server.Get<Database>().Read();
        await Wait.ForAsync(() => db.Set<ChannelRow>().CountAsync(), count => count == 0);
    }

    private static async Task SendAsync(TestServer server)
    {
        await Scripts.PlayAsync(server, "news", new Footage(), 60, DateTimeOffset.UtcNow.AddMinutes(-1));
        await server.Api.ChannelAsync("news", channel => !(bool)channel["connected"]!);
    }
}
