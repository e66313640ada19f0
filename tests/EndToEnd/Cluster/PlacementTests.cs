using System.Net;
using Framewatch.Server;
using Grpc.Core;
using Npgsql;

namespace Framewatch.EndToEndTests;

public sealed class PlacementTests
{
    [Fact]
    public async Task A_node_is_sent_to_the_server_with_room_and_told_when_there_is_none()
    {
        await using var one = await TestServer.StartAsync(
            Engine.Postgres, settings => settings with { Name = "one", Cluster = new() { Capacity = 100 } });
        await using var two = await one.JoinedByAsync("two");
        var address = two.GrpcAddress.GetLeftPart(UriPartial.Authority);
        await using var first = await ConnectAsync(one, "first");
        await using var sent = await ConnectAsync(one, "second");
        Assert.Equal((null, address, 2), (first.Redirect, sent.Redirect?.Url, sent.Redirect?.Servers.Count));
        await using var second = await ConnectAsync(two, "second");

        foreach (var server in new[] { one, two })
        {
            await Wait.ForAsync(() => server.Api.ItemsAsync("servers"), all => all.All(each => (int)each["channels"]! == 1));
        }

        var full = await Assert.ThrowsAsync<RpcException>(() => ConnectAsync(one, "third"));
        Assert.Equal(StatusCode.ResourceExhausted, full.StatusCode);
        Assert.StartsWith("all 2 servers are full: the channel needs", full.Status.Detail);
        Assert.Equal("third", (string?)(await one.Api.ItemsAsync("servers"))[0]["refused"]![0]);

        // A rival is sent to the channel's server, which names the node that has it. One that cannot follow hears it too.
        await using var rival = await ConnectAsync(one, "second");
        Assert.Equal(address, rival.Redirect?.Url);
        foreach (var attempt in new[] { ConnectAsync(two, "second"), ScriptedNode.ConnectAsync(one.GrpcAddress, "second") })
        {
            var refusal = await Assert.ThrowsAsync<RpcException>(() => attempt);
            Assert.Contains("the node 'bench' is already sending the channel 'second'", refusal.Status.Detail);
        }

        await first.SendAsync(new Footage(), 0, 30);
        await first.CloseAsync();
        await second.SendAsync(new Footage(), 0, 30);
        await second.AcknowledgedAsync(30);
        await one.Api.Http.PostAsync("servers/three/drain", null).IsAsync(HttpStatusCode.NotFound);
        await one.Api.Http.PostAsync("servers/two/drain", null).IsAsync(HttpStatusCode.OK);
        Assert.Equal(StatusCode.OK, (await second.EndingAsync()).StatusCode);
        Assert.Equal(one.GrpcAddress, new Uri(second.Redirect!.Url));
        var drained = await Assert.ThrowsAsync<RpcException>(() => ScriptedNode.ConnectAsync(two.GrpcAddress, "old node"));
        Assert.Equal(StatusCode.Unavailable, drained.StatusCode);

        static Task<ScriptedNode> ConnectAsync(TestServer server, string channel) => ScriptedNode.ConnectAsync(
            server.GrpcAddress, channel, unpaced: false, change: hello => (hello.Movable, hello.PixelsPerSecond) = (true, 60e6));
    }

    [Fact]
    public async Task A_channel_that_was_let_in_before_its_size_was_known_does_not_starve_the_others()
    {
        await using var server =
            await TestServer.StartAsync(change: settings => settings with { Cluster = new() { Capacity = 5 } });
        await using var running = await ScriptedNode.ConnectAsync(server.GrpcAddress, "running", unpaced: false);
        await running.SendAsync(new Footage(), 0, 5);
        await running.AcknowledgedAsync(5);
        await using var late = await ScriptedNode.ConnectAsync(
            server.GrpcAddress, "late", unpaced: false, change: hello => hello.Movable = true);

        await late.SendAsync(new Footage(640, 360), 0, 1);

        Assert.Equal((StatusCode.OK, "", 1), ((await late.EndingAsync()).StatusCode, late.Redirect?.Url, late.Acknowledged));
        var refusal = await Assert.ThrowsAsync<RpcException>(() => ScriptedNode.ConnectAsync(
            server.GrpcAddress, "late", late.Run, unpaced: false, change: hello => hello.PixelsPerSecond = 640 * 360 * 25));
        Assert.Equal(StatusCode.ResourceExhausted, refusal.StatusCode);
        await running.CloseAsync();
    }

    [Fact]
    public async Task Two_servers_of_one_name_are_reported_and_neither_is_drained()
    {
        await using var one = await TestServer.StartAsync(Engine.Postgres, settings => settings with { Name = "probe" });
        await using var two = await one.JoinedByAsync("probe");

        await Wait.ForAsync(
            () => one.Api.ItemsAsync("servers"),
            all => all.Count(each => $"{each["cluster_problem"]}".Contains("same name", StringComparison.Ordinal)) == 2);
        await one.Api.Http.PostAsync("servers/probe/drain", null).IsAsync(HttpStatusCode.Conflict);
    }

    [Fact]
    public async Task A_server_that_froze_in_a_transaction_does_not_keep_its_channel()
    {
        await using var server = await TestServer.StartAsync(Engine.Postgres);
        await using var first = await ScriptedNode.ConnectAsync(server.GrpcAddress, "news");
        await first.SendAsync(new Footage(), 0, 10);
        await first.CloseAsync(endRun: false);
        await using var source = NpgsqlDataSource.Create(PostgresEngine.Parse(server.Settings.Database));
        await using var frozen = await source.OpenConnectionAsync();
        await using var half = new NpgsqlCommand("BEGIN; UPDATE channels SET frames_analyzed = 99", frozen);
        await half.ExecuteNonQueryAsync();

        await using var second = await ScriptedNode.ConnectAsync(server.GrpcAddress, "news", first.Run);

        half.CommandText = "COMMIT";
        await Assert.ThrowsAnyAsync<NpgsqlException>(half.ExecuteNonQueryAsync);
        Assert.Equal((10, 10), (second.ResumeAt, (int)(await server.Api.GetAsync("channels/news"))["frames_analyzed"]!));
    }

    [Fact]
    public async Task One_server_measures_its_capacity_and_shows_how_far_a_channel_is_behind()
    {
        await using var server = await TestServer.StartAsync();
        await Wait.ForAsync(() => server.Api.ItemsAsync("servers"), all => (double?)all[0]["capacity_pixels_per_s"] > 0);
        await using var node = await ScriptedNode.ConnectAsync(server.GrpcAddress, "news", unpaced: false);
        var huge = await Assert.ThrowsAsync<RpcException>(() => ScriptedNode.ConnectAsync(
            server.GrpcAddress, "huge", unpaced: false, change: hello => hello.PixelsPerSecond = 1e12));
        Assert.StartsWith("the server is full", huge.Status.Detail);

        await node.SendAsync(new Footage(), 0, 10, node.Now.AddMinutes(-10.5));
        var late = await server.Api.ChannelAsync("news", channel => (int)channel["behind_s"]! > 0);
        Assert.Equal(("unknown", "Results are late by 10 min: catching up."), ((string?)late["state"], (string?)late["reason"]));
        await node.SendAsync(new Footage(), 10, 20);
        await server.Api.ChannelAsync("news", channel => (int)channel["behind_s"]! == 0);
    }
}
