using System.CommandLine;
using Framewatch.Harness;

namespace Framewatch.Benchmarks;

/// <summary>A server and a node as processes of their own, playing a clip in a loop on some channels.</summary>
internal sealed class LiveRig(TestDatabase database, ServerProcess server, ChildProcess node, string[] channels)
    : IAsyncDisposable
{
    private const int LoopSeconds = 4;

    public ServerProcess Server => server;

    public ChildProcess Node => node;

    public string[] Channels => channels;

    public static Argument<FileInfo> ClipArgument() =>
        new Argument<FileInfo>("clip") { Description = "A video to play." }.AcceptExistingOnly();

    public static Option<int> SecondsOption(int usual) =>
        new("--seconds") { Description = "How long to measure.", DefaultValueFactory = _ => usual };

    /// <summary>The clip's own pictures, none repeated, at another size and rate. They are raw, as from a grabber.</summary>
    public static void Retime(FileInfo clip, string size, int rate, string path) => FFmpegProgram.Run(
    [
        "-i", clip.FullName, "-an", "-vf", $"scale={size},setsar=1,setpts=N/{rate}/TB", "-r", $"{rate}",
        "-frames:v", $"{LoopSeconds * rate}",
        "-pix_fmt", "yuv420p", path,
    ]);

    /// <summary>Returns once every channel has been live for a moment, so that start-up is not measured.</summary>
    public static async Task<LiveRig> StartAsync(string[] inputs, bool awaitLive = true)
    {
        var database = new TestDatabase(Engine.Sqlite);

        // A benchmark finds the limit itself, so the server must refuse nothing.
        var variables = new Dictionary<string, string>(Usage.Variables) { ["FRAMEWATCH_CAPACITY"] = "1000000" };
        var server = await ServerProcess.StartAsync(database, variables: variables);
        string[] channels = [.. Enumerable.Range(1, inputs.Length).Select(number => $"channel-{number}")];
        string[] arguments =
        [
            "node", "--server", $"{server.GrpcAddress}",
            .. channels.Zip(inputs).SelectMany(channel => new[] { "--channel", $"{channel.First}={channel.Second}" }),
        ];
        var rig = new LiveRig(database, server, new ChildProcess(ChildProcess.Executable, arguments, Usage.Variables), channels);
        try
        {
            await Task.Delay(TimeSpan.FromSeconds(5));
            foreach (var channel in awaitLive ? channels : [])
            {
                await server.Api.ChannelAsync(
                    channel, view => DateTimeOffset.UtcNow - (DateTimeOffset?)view["last_frame_at"] < TimeSpan.FromSeconds(0.3));
            }

            return rig;
        }
        catch
        {
            await rig.DisposeAsync();
            throw;
        }
    }

    /// <summary>What a viewer receives over the next seconds, and what the node and the server use meanwhile.</summary>
    public async Task<(Reception Got, Usage Node, Usage Server)> WatchAsync(LiveClient viewer, int seconds)
    {
        var before = (Node: Usage.Of(node), Server: Usage.Of(server.Process));
        Reception.Take(viewer);
        await Task.Delay(TimeSpan.FromSeconds(seconds));
        return (Reception.Take(viewer), Usage.Of(node).Since(before.Node), Usage.Of(server.Process).Since(before.Server));
    }

    /// <summary>A counter summed over the channels, from their start.</summary>
    public async Task<long> TotalAsync(string counter) =>
        (await server.Api.ItemsAsync("channels")).Sum(channel => (long)channel[counter]!);

    public async ValueTask DisposeAsync()
    {
        await node.DisposeAsync();
        await server.DisposeAsync();
        await database.DisposeAsync();
    }
}

/// <summary>What a viewer received over some time.</summary>
internal sealed record Reception(LiveValues[] Values, LivePreview[] Previews)
{
    /// <summary>Frames that are absent between the first and the last of each channel.</summary>
    public long Lost => Values.GroupBy(value => value.Channel)
        .Sum(channel => channel.Last().Frame - channel.First().Frame + 1L - channel.Count());

    /// <summary>Takes what the viewer has received since the last time.</summary>
    public static Reception Take(LiveClient viewer) => new(Drain(viewer.Values), Drain(viewer.Previews));

    /// <summary>A percentile of the time from capture to arrival, in milliseconds.</summary>
    public double Age(double share) => Values.Select(value => value.AgeMs).Order().ElementAt((int)(share * (Values.Length - 1)));

    private static T[] Drain<T>(System.Collections.Concurrent.ConcurrentQueue<T> queue) =>
        [.. Enumerable.Range(0, queue.Count).Select(_ => queue.TryDequeue(out var item) ? item : default!)];
}
