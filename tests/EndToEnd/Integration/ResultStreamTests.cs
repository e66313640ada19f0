using Framewatch.Harness;
using Framewatch.Protos;
using Framewatch.Server;
using Grpc.Core;
using Grpc.Net.Client;

namespace Framewatch.EndToEndTests.Integration;

public sealed class ResultStreamTests
{
    [Fact]
    public async Task A_reader_gets_every_value_and_alarm_of_its_channels()
    {
        await using var server = await TestServer.StartAsync();
        await server.Api.IgnoreContextAsync();
        using var reader = new Reader(server, new WatchRequest { Channels = { "one" }, Metrics = { "black", "audio_level" } });
        Assert.Equal(
            ["black", "audio_level"], Assert.Single(await reader.UntilAsync(message => message.Ready is not null)).Ready.Metrics);

        await Blackout.PlayAsync(server.GrpcAddress, "two");
        await Blackout.PlayAsync(server.GrpcAddress, "one");

        var messages = await reader.UntilAsync(message => message.Frame?.Frame == Blackout.Frames - 1);
        var frames = messages.Select(message => message.Frame).OfType<FrameValues>().ToList();
        Assert.Equal(
            (await Blackout.Footage.AnalyzeAsync(Blackout.Frames))
                .Select(result => ("one", result.Number, result["black"]!.Value)),
            frames.Select(frame => (frame.Channel, frame.Frame, frame.Values["black"])));
        Assert.All(frames, frame => Assert.Equal(["black"], frame.Values.Keys));
        Assert.Equal(ResultState.Red, frames[99].State);
        Assert.Equal(
            [(ResultState.Yellow, false), (ResultState.Red, false), (ResultState.Red, true)],
            messages.Where(message => message.Alarm?.Kind == "black")
                .Select(message => (message.Alarm.Severity, message.Alarm.EndedAt is not null)));
    }

    [Fact]
    public async Task A_late_reader_learns_the_open_alarms_and_is_told_when_the_server_stops()
    {
        await using var server = await TestServer.StartAsync();
        await server.Api.IgnoreContextAsync();
        await using var node = await ScriptedNode.ConnectAsync(server.GrpcAddress, "one");
        await node.SendAsync(Blackout.Footage, 0, 100);
        await server.Api.ChannelAsync("one", channel => (string?)channel["state"] == "red");

        using var reader = new Reader(server, new WatchRequest { SkipFrames = true });
        var present = await reader.UntilAsync(message => message.Ready is not null);
        Assert.Equal(("one", ResultState.Red), (present[0].Channel.Name, present[0].Channel.State));
        Assert.Contains(
            present, message => message.Alarm is { Kind: "black", EndedAt: null, Incident.Length: > 0, HasRaisedS: true });

        await node.SendAsync(Blackout.Footage, 100, Blackout.Frames);
        Assert.DoesNotContain(
            await reader.UntilAsync(message => message.Alarm is { Kind: "black", EndedAt: not null }),
            message => message.Frame is not null);
        await server.StopAsync();
        Assert.Equal(StatusCode.Unavailable, (await reader.EndingAsync()).StatusCode);
    }

    [Fact]
    public async Task A_reader_that_falls_behind_is_cut_off_and_never_left_with_a_gap()
    {
        await using var server = await TestServer.StartAsync();
        using var reader = new Reader(server, new WatchRequest());
        await reader.UntilAsync(message => message.Ready is not null);

        // More than the queue and the connection's largest window hold together.
        var padding = new string('x', 1000);
        for (var i = 0; i < 3 * ResultQueue.Capacity; i++)
        {
            server.Get<ChannelEvents>().PublishRemoved($"{i} {padding}");
        }

        var next = 0;
        var ending = await Assert.ThrowsAsync<RpcException>(
            () => reader.UntilAsync(message => message.Channel.Name != $"{next++} {padding}"));
        Assert.Equal(StatusCode.ResourceExhausted, ending.StatusCode);
        Assert.InRange(next, ResultQueue.Capacity, 3 * ResultQueue.Capacity);
    }

    [Fact]
    public async Task A_wrong_request_and_one_reader_too_many_are_refused()
    {
        await using var server =
            await TestServer.StartAsync(change: settings => settings with { Limits = new LimitSettings { Viewers = 1 } });
        using var wrong = new Reader(server, new WatchRequest { Metrics = { "blurr" } });
        Assert.Equal(
            new Status(StatusCode.InvalidArgument, "there is no metric 'blurr'; did you mean 'blur'?"),
            await wrong.EndingAsync());

        using var first = new Reader(server, new WatchRequest());
        await first.UntilAsync(message => message.Ready is not null);
        using var second = new Reader(server, new WatchRequest());
        Assert.Equal(StatusCode.ResourceExhausted, (await second.EndingAsync()).StatusCode);
    }

    private sealed class Reader : IDisposable
    {
        private readonly GrpcChannel connection;
        private readonly AsyncServerStreamingCall<WatchResponse> call;

        public Reader(TestServer server, WatchRequest request)
        {
            var options =
                new GrpcChannelOptions { HttpHandler = new SocketsHttpHandler { UseProxy = false }, DisposeHttpClient = true };
            connection = GrpcChannel.ForAddress(server.GrpcAddress, options);
            call = new LiveResults.LiveResultsClient(connection).Watch(request, deadline: DateTime.UtcNow + Wait.Limit);
        }

        public async Task<List<WatchResponse>> UntilAsync(Func<WatchResponse, bool> last)
        {
            List<WatchResponse> messages = [];
            while (messages.Count == 0 || !last(messages[^1]))
            {
                Assert.True(await call.ResponseStream.MoveNext());
                messages.Add(call.ResponseStream.Current);
            }

            return messages;
        }

        public async Task<Status> EndingAsync() => (await Assert.ThrowsAsync<RpcException>(() => UntilAsync(_ => false))).Status;

        public void Dispose()
        {
            call.Dispose();
            connection.Dispose();
        }
    }
}
