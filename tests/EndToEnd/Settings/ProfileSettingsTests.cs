using System.Net;
using Framewatch.Analysis;
using Framewatch.Server;

namespace Framewatch.EndToEndTests;

public sealed class ProfileSettingsTests
{
    private static readonly AlarmKind Black = AlarmKinds.Find("black")!;

    [Theory]
    [InlineData(Engine.Sqlite)]
    [InlineData(Engine.Postgres)]
    public async Task A_channel_inherits_through_its_profile_from_the_default(Engine engine)
    {
        await using var server = await TestServer.StartAsync(engine);
        var api = server.Api;
        await api.AcceptsAsync("PUT", "profiles/lax", "{'overrides': {'alarms': {'black': {'red': 3}}}}");
        await api.AcceptsAsync(
            "PUT", "channels/news/settings", "{'profile': 'lax', 'overrides': {'alarms': {'black': {'yellow': 2}}}}");
        await api.AcceptsAsync("PUT", "profiles/default", "{'overrides': {'alarms': {'black': {'clear_s': 7.5}}}}");
        await api.RefusesAsync(
            400, "with channel 'news'", "PUT", "profiles/lax", "{'overrides': {'alarms': {'black': {'red': 1.5}}}}");
        await api.RefusesAsync(409, "'news' uses this profile", "DELETE", "profiles/lax");
        await server.RestartAsync();

        var shared = Black.Default with { Clear = TimeSpan.FromSeconds(7.5) };
        Assert.Equal(shared with { Yellow = 2, Red = 3 }, server.Get<ChannelProfiles>().For("news").RuleFor(Black));
        Assert.Equal(shared, server.Get<ChannelProfiles>().For("sport").RuleFor(Black));

        await using var node = await ScriptedNode.ConnectAsync(server.GrpcAddress, "news");
        await node.SendAsync(new Footage { Black = (0, 100) }, 0, 100);
        await node.CloseAsync();
        Assert.Empty(await api.ItemsAsync("alarms?kind=black"));
    }

    [Fact]
    public async Task Of_edits_made_from_one_version_on_two_servers_one_wins_and_applies_on_both()
    {
        await using var server = await TestServer.StartAsync(Engine.Postgres);
        await using var second = await ProcessingServer.StartAsync(server.Settings with { HttpPort = 0, GrpcPort = 0 });
        using var secondApi = new Api(second.HttpAddress);
        Api[] apis = [server.Api, secondApi];

        var answers = await Task.WhenAll(Enumerable.Range(1, 6).Select(number => apis[number % 2].ChangeAsync(
            "PUT", "profiles/default", $"{{'version': 0, 'overrides': {{'plms': {{'red': {9000 + number}}}}}}}")));
        var winner = Assert.Single(answers, answer => answer.Status == HttpStatusCode.OK);
        Assert.Equal(5, answers.Count(answer => answer.Status == HttpStatusCode.Conflict));
        Assert.Equal(1, (int)winner.Body!["version"]!);

        await secondApi.AcceptsAsync("PUT", "profiles/default", "{'version': 1, 'overrides': {'require_sound': true}}");
        await Wait.UntilAsync(() => server.Get<ChannelProfiles>().For("news").RequireSound);
    }

    [Fact]
    public async Task A_wrong_value_is_refused_with_its_cause_and_changes_nothing()
    {
        await using var server = await TestServer.StartAsync();
        (string Overrides, string Cause)[] cases =
        [
            ("null", "overrides is missing"),
            ("{'alarms': {'blakc': {'red': 1}}}", "did you mean 'black'"),
            ("{'alarms': {'black': {'yelow': 1}}}", "yelow"),
            ("{'alarms': {'black': {'yellow': 2, 'red': 1}}}", "higher value is worse"),
            ("{'alarms': {'black': {'yellow_below': 0.1}}}", "yellow_below"),
            ("{'alarms': {'black': {'red': 1e999}}}", "red"),
            ("{'alarms': {'black': {'clear_s': -1}}}", "clear"),
            ("{'alarms': {'black': {'red_hold_s': 1e300}}}", "red_hold"),
            ("{'masks': [null]}", "needs a name"),
            ("{'masks': [{'name': 'logo', 'x': 0.9, 'y': 0, 'width': 0.2, 'height': 0.1}]}", "outside the picture"),
        ];
        foreach (var (overrides, cause) in cases)
        {
            await server.Api.RefusesAsync(400, cause, "PUT", "profiles/default", $"{{'overrides': {overrides}}}");
        }

        await server.Api.RefusesAsync(
            400, "did you mean 'default'", "PUT", "channels/a/settings", "{'profile': 'defualt', 'overrides': {}}");
        await server.Api.RefusesAsync(400, "line 2", "PUT", "profiles/default/profile.yaml", "alarms:\n  blakc: off");
        await server.Api.RefusesAsync(409, "cannot be deleted", "DELETE", "profiles/default");
        Assert.Empty(await server.Api.ItemsAsync("changes"));
    }

    [Fact]
    public async Task A_profile_file_means_on_the_server_what_it_means_to_analyze()
    {
        const string File = """
            alarms:
              black: { yellow: 0.5, yellow_hold: 4s }
            masks:
              - { name: clock, x: 0.7, y: 0, width: 0.3, height: 0.1 }
            channels:
              lobby:
                alarms: { freeze: off }
            """;
        await using var server = await TestServer.StartAsync();
        await server.Api.AcceptsAsync("PUT", "profiles/default", "{'overrides': {'require_sound': true}}");
        await server.Api.AcceptsAsync("PUT", "profiles/lab/profile.yaml", File);

        var expected = ProfileReader.Parse(File);
        Assert.Equal("", ProfileWriter.Write(server.Get<ChannelProfiles>().For("lobby"), expected.For("lobby")));
        var exported = ProfileReader.Parse(await server.Api.Http.GetStringAsync("profiles/lab/profile.yaml"));
        Assert.Equal(ProfileWriter.Write(expected), ProfileWriter.Write(exported));
    }
}
