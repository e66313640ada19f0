using System.Text.Json.Nodes;

namespace Framewatch.EndToEndTests;

public sealed class ProfileImportTests
{
    [Fact]
    public async Task An_import_shows_its_changes_first_and_can_leave_another_profiles_channels_alone()
    {
        await using var server = await TestServer.StartAsync();
        var api = server.Api;
        await api.AcceptsAsync("PUT", "profiles/a", "{'overrides': {'plms': {'red': 9000}}}");
        await api.AcceptsAsync("PUT", "profiles/b", "{'overrides': {'plms': {'red': 8000}}}");
        await api.AcceptsAsync("PUT", "channels/news/settings", "{'profile': 'a', 'overrides': {'context': false}}");
        var export = (await api.Http.GetStringAsync("profiles/a/profile.yaml")).Replace('\'', '"');
        await api.AcceptsAsync("PUT", "channels/news/settings", "{'profile': 'a', 'overrides': {'require_sound': true}}");

        var moving = (await api.AcceptsAsync("POST", "profiles/b/profile.yaml/preview", export))!;
        Assert.Equal(["plms.red: 8000 → 9000"], Lines(moving["changes"]));
        Assert.Equal("a", (string?)moving["channels"]![0]!["other_profile"]);
        Assert.Equal(["require_sound: true → false", "context: true → false"], Lines(moving["channels"]![0]!["changes"]));
        Assert.Equal(1, (int)(await api.GetAsync("profiles/b"))["version"]!);

        await api.AcceptsAsync("PUT", $"profiles/b/profile.yaml?channels=own&stamp={moving["stamp"]}", export);
        var news = await api.GetAsync("channels/news/settings");
        Assert.Equal(("a", true), ((string?)news["profile"], (bool)news["effective"]!["require_sound"]!));
        Assert.Equal(9000, (int)(await api.GetAsync("profiles/b"))["effective"]!["plms"]!["red"]!);
        await api.RefusesAsync(409, "since the preview", "PUT", $"profiles/b/profile.yaml?stamp={moving["stamp"]}", export);

        static IEnumerable<string> Lines(JsonNode? list) => list!.AsArray().Select(line => $"{line}");
    }

    [Fact]
    public async Task A_channels_tuning_becomes_a_profile_that_gives_the_same_values()
    {
        await using var server = await TestServer.StartAsync();
        var api = server.Api;
        await api.AcceptsAsync("PUT", "profiles/a", "{'overrides': {'plms': {'red': 9000}}}");
        var tuned = await api.AcceptsAsync(
            "PUT", "channels/news/settings", "{'profile': 'a', 'overrides': {'alarms': {'freeze': {'yellow_hold_s': 30}}}}");

        await api.RefusesAsync(409, "exists already", "PUT", "profiles/a/from-channel?version=0", "{'channel': 'news'}");
        await api.AcceptsAsync("PUT", "profiles/talk/from-channel?version=0", "{'channel': 'news', 'assign': true}");

        var news = await api.GetAsync("channels/news/settings");
        Assert.Equal(("talk", null), ((string?)news["profile"], news["overrides"]!["alarms"]));
        Assert.Equal($"{tuned!["effective"]}", $"{news["effective"]}");
        await api.AcceptsAsync("DELETE", "channels/news/settings");
        await api.AcceptsAsync("DELETE", "profiles/talk");
    }
}
