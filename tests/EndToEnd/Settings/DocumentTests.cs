using System.Net;
using Framewatch.Server;

namespace Framewatch.EndToEndTests;

/// <summary>What holds for everything that users save under a name.</summary>
public sealed class DocumentTests
{
    private const string Curves =
        "codec: h264\nwidth: 352\nheight: 288\nframe_rate: 25\ncurves:\n  - { name: a, c1: 0.1, c2: 0.# }";

    /// <summary>Each list, and a body in which # stands for a digit.</summary>
    private static readonly (string List, string Body)[] Kinds =
    [
        ("layouts", "{'columns': #, 'tiles': []}"),
        ("groups", "{'channels': ['box #']}"),
        ("profiles", "{'overrides': {'plms': {'red': 900#}}}"),
        ("specifications", "plms: #"),
        ("prediction/curves", Curves),
        ("webhooks", "{'url': 'http://127.0.0.1:9/to#'}"),
    ];

    [Theory]
    [InlineData(Engine.Sqlite)]
    [InlineData(Engine.Postgres)]
    public async Task No_save_or_deletion_undoes_a_change_that_its_author_has_not_seen(Engine engine)
    {
        await using var server = await TestServer.StartAsync(engine);
        var api = server.Api;
        foreach (var (list, template) in Kinds)
        {
            string Body(int digit) => template.Replace("#", $"{digit}");
            Assert.Equal(1, (int?)(await api.AcceptsAsync("PUT", $"{list}/night?version=0", Body(1)))!["version"]);
            await api.RefusesAsync(409, "exists already, saved by guest", "PUT", $"{list}/night?version=0", Body(2));
            await api.AcceptsAsync("PUT", $"{list}/night?version=1", Body(2));

            var (status, problem) = await api.ChangeAsync("PUT", $"{list}/night?version=1", Body(3));
            Assert.Equal((HttpStatusCode.Conflict, 2), (status, (int?)problem!["version"]));
            await api.RefusesAsync(409, "Somebody else has saved", "DELETE", $"{list}/night?version=1");
            await api.AcceptsAsync("DELETE", $"{list}/night?version=2");
            await api.RefusesAsync(409, "Somebody else has deleted", "PUT", $"{list}/night?version=2", Body(3));

            // The name is used again, and a tab still holds the first version of the deleted one.
            await api.AcceptsAsync("PUT", $"{list}/night", Body(4));
            await api.RefusesAsync(409, "Somebody else has saved", "PUT", $"{list}/night?version=1", Body(5));
        }

        await api.RefusesAsync(409, "exists already", "PUT", "groups/night", "{'version': 0, 'channels': []}");
        var racers = await Task.WhenAll(Enumerable.Range(1, 6).Select(
            number => api.ChangeAsync("PUT", "specifications/raced?version=0", $"plms: {number}")));
        Assert.Equal([200, 409, 409, 409, 409, 409], racers.Select(answer => (int)answer.Status).Order());
    }

    [Fact]
    public async Task A_name_keeps_its_slash_and_one_that_an_earlier_release_stored_escaped_is_the_same_name()
    {
        await using var server = await TestServer.StartAsync();
        var api = server.Api;
        var stored = new DocumentRow { Kind = "group", Name = "a%2Fb", Body = """{"channels":[]}""", Version = 1 };
        await server.Get<Database>().WriteAsync(db => Task.FromResult(db.Add(stored)), default);
        await api.AcceptsAsync("PUT", "groups/a%252Fb?version=1", "{'channels': ['x']}");
        Assert.Equal("a/b", (string?)Assert.Single(await api.ItemsAsync("groups"))["name"]);

        foreach (var (list, template) in Kinds)
        {
            Assert.Equal("24/7", (string?)(await api.AcceptsAsync("PUT", $"{list}/24%2F7", template.Replace('#', '1')))!["name"]);
            Assert.Contains(await api.ItemsAsync(list), item => (string?)item["name"] == "24/7");
            Assert.Equal("24/7", (string?)(await api.ItemsAsync("changes"))[0]["name"]);
            var blank = await api.ChangeAsync("PUT", $"{list}/", template.Replace('#', '1'));
            Assert.Contains("name in the address is empty", (string?)blank.Body!["detail"]);
        }

        await api.AcceptsAsync("PUT", "channels/news/settings", "{'profile': '24/7', 'overrides': {}}");
        await api.RefusesAsync(409, "'news' uses this profile", "DELETE", "profiles/24%2F7");
        using var export = await api.Http.GetAsync("specifications/24%2f7");
        Assert.Equal("24-7.yaml", export.Content.Headers.ContentDisposition!.FileNameStar);
    }

    [Fact]
    public async Task A_specification_is_renamed_whole_or_not_at_all_and_every_mistake_in_it_is_named()
    {
        await using var server = await TestServer.StartAsync();
        var api = server.Api;
        await api.AcceptsAsync("PUT", "specifications/old", "plms: 1");
        await api.AcceptsAsync("PUT", "specifications/old", "plms: 2");
        await api.AcceptsAsync("PUT", "specifications/taken", "plms: 3");

        await api.RefusesAsync(409, "exists already", "PUT", "specifications/taken?version=0&rename_from=old", "plms: 4");
        await api.RefusesAsync(409, "'old' meanwhile", "PUT", "specifications/new?rename_from=old&rename_version=1", "plms: 4");
        Assert.Equal(["plms: 2", "plms: 3"], (await api.ItemsAsync("specifications")).Select(item => (string?)item["yaml"]));

        await api.AcceptsAsync("PUT", "specifications/new?version=0&rename_from=old&rename_version=2", "plms: 4");
        Assert.Equal(["new", "taken"], (await api.ItemsAsync("specifications")).Select(item => (string?)item["name"]));
        await api.RefusesAsync(400, "did you mean 'max'", "PUT", "specifications/new", "metrics:\n  blur:\n    mxa: 3");
    }

    [Fact]
    public async Task Changes_give_the_values_of_masks_and_of_what_was_deleted()
    {
        await using var server = await TestServer.StartAsync();
        var api = server.Api;
        const string Profile = "{'overrides': {'masks': [{'name': 'logo', 'x': #, 'y': 0, 'width': 0.2, 'height': 0.1}], "
            + "'plms': {'red': 9000}}}";
        await api.AcceptsAsync("PUT", "profiles/lab", Profile.Replace("#", "0.5"));
        await api.AcceptsAsync("PUT", "profiles/lab", Profile.Replace("#", "0.6"));
        await api.AcceptsAsync("DELETE", "profiles/lab");

        Assert.Equal(
            [
                "deleted\nmasks: removed logo (x: 0.6, y: 0, width: 0.2, height: 0.1)\nplms.red: 9000 → not set",
                "masks: changed logo (x: 0.5 → 0.6)",
                "masks: added logo (x: 0.5, y: 0, width: 0.2, height: 0.1)\nplms.red: not set → 9000",
            ],
            (await api.ItemsAsync("changes")).Select(change => (string?)change["details"]));
    }
}
