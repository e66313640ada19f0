using System.Text.Json.Nodes;
using Framewatch.Analysis;
using Framewatch.Server;
using Microsoft.EntityFrameworkCore;

namespace Framewatch.EndToEndTests;

public sealed class IncidentTests
{
    [Theory]
    [InlineData(Engine.Sqlite)]
    [InlineData(Engine.Postgres)]
    public async Task A_file_sent_at_speed_has_incidents_in_media_time_and_an_earlier_releases_alarms_get_the_same(Engine engine)
    {
        await using var server = await TestServer.StartAsync(engine);
        var (api, database) = (server.Api, server.Get<Database>());

        // A block loss of 38 s with four bursts inside, and then 50 bursts, all captured within a seventh of a second.
        await StoreAsync(server, 140, (time, result) =>
        {
            var bursts = time < 40 ? time > 1 && time % 8 < 0.5 : time % 2 is >= 1 and < 1.2;
            result["block_loss"] = time is >= 1 and < 39 ? AlarmKinds.Find("block_loss")!.Default.Yellow : 0;
            result["packet_loss"] = bursts ? AlarmKinds.Find("packet_loss")!.Default.Red : 0;
        });

        Assert.Equal(51, (await api.ItemsAsync("incidents?kind=packet_loss&open=false")).Length);
        var incident = Assert.Single(await api.ItemsAsync("incidents?kind=block_loss"));
        Assert.Equal(
            (1, 39, 1.04, 5, "red", "packet_loss"),
            ((double)incident["start_s"]!, (double)incident["end_s"]!, (double)incident["raised_s"]!,
                (int)incident["alarm_count"]!, (string?)incident["severity"], (string?)incident["kind"]));
        var alarms = await api.ItemsAsync($"incidents/{incident["id"]}/alarms");
        Assert.Equal([800, 600, 400, 200, 25], alarms.Select(alarm => (int)alarm["first_frame"]!));
        Assert.Equal((string?)alarms[3]["id"], (string?)incident["lead_alarm"]);

        // The incident is acknowledged with the last of its alarms.
        foreach (var alarm in alarms)
        {
            Assert.Empty(await api.ItemsAsync("incidents?acknowledged=true"));
            await api.AcceptsAsync("POST", $"alarms/{alarm["id"]}/acknowledgement", "{'comment': 'rain'}");
        }

        Assert.Single(await api.ItemsAsync("incidents?acknowledged=true"));
        var expected = await ListAsync();
        await database.WriteAsync(
            db => db.Database.ExecuteSqlRawAsync("DELETE FROM incidents; UPDATE alarms SET incident_id = NULL"), default);
        await server.Get<IncidentBackfill>().RunAsync(default);
        Assert.Equal(expected, await ListAsync());

        // One that a server of that release ends, while an upgrade rolls, takes its incident with it.
        await database.WriteAsync(db => db.Database.ExecuteSqlRawAsync("UPDATE incidents SET ended_at = NULL"), default);
        await server.Get<IncidentBackfill>().RunAsync(default);
        Assert.Equal(expected, await ListAsync());

        async Task<string[]> ListAsync() => Array.ConvertAll(await api.ItemsAsync("incidents"), item =>
        {
            item["acknowledgement"]?.AsObject().Remove("at");
            return item.ToJsonString();
        });
    }

    [Fact]
    public async Task Acknowledged_while_yellow_it_asks_again_when_red_on_every_server()
    {
        await using var owner = await TestServer.StartAsync(Engine.Postgres);
        await owner.Api.WatchOnlyAsync("black");
        await using var other = await owner.JoinedByAsync("other");
        await using var viewer = await LiveClient.ConnectAsync(other.HttpAddress);
        await using var node = await ScriptedNode.ConnectAsync(owner.GrpcAddress, "news");
        var (api, footage) = (other.Api, new Footage { Black = (10, 110) });
        await node.SendAsync(footage, 0, 45);
        await node.AcknowledgedAsync(45);
        var path = $"incidents/{Assert.Single(await api.ItemsAsync("incidents?severity=yellow"))["id"]}/acknowledgement";

        await api.RefusesAsync(404, "no incident", "POST", "incidents/0123/acknowledgement", "{}");
        await api.RefusesAsync(400, "yellow or red", "POST", path, "{'severity': 'green'}");
        await api.AcceptsAsync("POST", path, "{'comment': 'a fade?'}");
        await api.RefusesAsync(409, "already been acknowledged", "POST", path, "{'comment': 'mine'}");
        await ShownAsync("yellow", "a fade?");
        Assert.Single(await api.ItemsAsync("alarms?acknowledged=true"));

        await node.SendAsync(footage, 45, 100);
        await node.AcknowledgedAsync(100);
        await ShownAsync("red", null);
        await api.AcceptsAsync("POST", path, "{'comment': 'a fade?', 'severity': 'yellow'}");
        Assert.Null(Assert.Single(await api.ItemsAsync("incidents?acknowledged=false"))["acknowledgement"]);
        await api.AcceptsAsync("POST", path, "{'comment': 'no feed', 'severity': 'red'}");
        await ShownAsync("red", "no feed");

        await node.CloseAsync();
        Assert.Single(await api.ItemsAsync("incidents?acknowledged=true&open=false"));
        await Wait.UntilAsync(() => viewer.OfType("incident").Any(news => news["incident"]!["ended_at"] is not null));

        Task ShownAsync(string severity, string? comment) => Task.WhenAll(new[] { owner, other }.Select(server =>
            server.Api.ChannelAsync("news", channel => channel["incidents"] is JsonArray and [{ } open]
                && ((string?)open["severity"], (string?)open["acknowledgement"]?["comment"]) == (severity, comment))));
    }

    /// <summary>Takes made-up values through the engine and into the database, as a stream does.</summary>
    private static async Task StoreAsync(TestServer server, int seconds, Action<double, FrameResult> measure)
    {
        var run = (await StoredHistory.CreateAsync(server, "file")).Run;
        await using var db = server.Get<Database>().Read();
        var claim = new Claim(await db.Set<ChannelRow>().SingleAsync(), run, [], [], 0);
        var commit = new Commit(claim) { Number = 1, Channel = claim.Channel.ToView([]) };
        var (engine, log, frameTime) = (new ChannelEngine(Profile.Default), new AlarmLog(claim), TimeSpan.FromMilliseconds(40));
        for (var number = 0; number <= 25 * seconds; number++)
        {
            var result = new FrameResult(number, number * frameTime, frameTime);
            measure(number / 25.0, result);
            log.Times.Add(number, run.StartedAt.AddMicroseconds(40 * number), result.Time);
            foreach (var change in (number < 25 * seconds ? engine.Add(result) : engine.End()).Changes)
            {
                log.AddToCommit(change, commit);
            }
        }

        await server.Get<CommitStore>().SaveAsync([commit], default);
    }
}
