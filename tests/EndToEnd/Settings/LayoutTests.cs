namespace Framewatch.EndToEndTests;

public sealed class LayoutTests
{
    [Theory]
    [InlineData(Engine.Sqlite)]
    [InlineData(Engine.Postgres)]
    public async Task Layouts_and_groups_survive_a_restart_and_each_change_is_recorded_once(Engine engine)
    {
        await using var server = await TestServer.StartAsync(engine);
        var api = server.Api;
        await api.AcceptsAsync("PUT", "layouts/Noć%201", "{'tiles': [{'channel': 'a'}, {'channel': 'b'}]}");
        await api.AcceptsAsync(
            "PUT", "layouts/Noć%201", "{'columns': 3, 'tiles': [{'channel': 'b', 'large': true}, {'channel': 'c'}]}");
        await api.AcceptsAsync("PUT", "groups/rack", "{'channels': ['a', 'b']}");
        await api.AcceptsAsync("PUT", "groups/rack", "{'channels': ['a', 'b']}");
        await api.AcceptsAsync("PUT", "groups/rack", "{'channels': ['b', 'a']}");
        await api.AcceptsAsync("DELETE", "groups/rack");
        await server.RestartAsync();

        var layout = Assert.Single(await api.ItemsAsync("layouts"));
        Assert.Equal(
            ("Noć 1", 3, true), ((string)layout["name"]!, (int)layout["columns"]!, (bool)layout["tiles"]![0]!["large"]!));
        Assert.Empty(await api.ItemsAsync("groups"));

        var newest = await api.GetAsync("changes?limit=2");
        var changes = newest["items"]!.AsArray().Concat(await api.ItemsAsync($"changes?cursor={newest["next_cursor"]}")).ToList();
        Assert.Equal(
            [
                "deleted", "channels: reordered", "channels: added a, b",
                "tiles: added c; removed a; changed b\ncolumns: not set → 3", "tiles: added a, b",
            ],
            changes.Select(change => (string)change!["summary"]!));
        Assert.Equal(("guest at 127.0.0.1", "b"), ((string)changes[0]!["by"]!, (string)changes[0]!["before"]!["channels"]![0]!));
    }

    [Fact]
    public async Task A_wrong_layout_or_group_is_refused_with_its_cause()
    {
        await using var server = await TestServer.StartAsync();
        var api = server.Api;
        var tooMany = string.Join(',', Enumerable.Range(0, 2001).Select(number => $"'{number}'"));
        await api.RefusesAsync(400, "tiles must be a list", "PUT", "layouts/a", "{}");
        await api.RefusesAsync(400, "name is empty", "PUT", "layouts/a", "{'tiles': [null]}");
        await api.RefusesAsync(400, "columns is 0", "PUT", "layouts/a", "{'columns': 0, 'tiles': []}");
        await api.RefusesAsync(400, "the limit is 64", "PUT", $"layouts/{new string('x', 65)}", "{'tiles': []}");
        await api.RefusesAsync(400, "twice", "PUT", "groups/a", "{'channels': ['x', 'x']}");
        await api.RefusesAsync(400, "at most 2000", "PUT", "groups/a", $"{{'channels': [{tooMany}]}}");
        await api.RefusesAsync(404, "no group named", "DELETE", "groups/a");
        Assert.Empty(await api.ItemsAsync("changes"));
    }
}
