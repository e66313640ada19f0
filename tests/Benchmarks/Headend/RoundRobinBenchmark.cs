using System.CommandLine;
using System.Diagnostics;
using Framewatch.Harness;

namespace Framewatch.Benchmarks;

/// <summary>
/// A real node and server with 200 channels, each on a socket of its own: does memory stay flat, round after round?
/// </summary>
internal static class RoundRobinBenchmark
{
    private const int Channels = 200;
    private const int Rate = 500_000;
    private const int Reports = 6;

    public static Command Command()
    {
        var (clip, seconds) = (LiveRig.ClipArgument(), LiveRig.SecondsOption(300));
        var group = new Option<int>("--group") { Description = "Channels decoded at once.", DefaultValueFactory = _ => 12 };
        var command =
            new Command("round-robin", "Takes 200 RTP channels in turn, and shows the memory.") { clip, seconds, group };
        command.SetAction((call, _) => RunAsync(call.GetRequiredValue(clip), call.GetValue(seconds), call.GetValue(group)));
        return command;
    }

    private static async Task RunAsync(FileInfo clip, int seconds, int group)
    {
        using var folder = new TempFolder();
        FFmpegProgram.Run(["-i", clip.FullName, "-an", "-vf", "scale=320:180,fps=25", "-t", "10", folder["small.y4m"]]);
        FFmpegProgram.Run(
        [
            "-stream_loop", "-1", "-i", folder["small.y4m"],
            .. $"-t {seconds + 30} -c:v libx264 -preset veryfast -g 25 -b:v 300k -maxrate 350k -bufsize 200k".Split(' '),
            "-muxrate", $"{Rate}", folder["channel.ts"],
        ]);
        await using var database = new TestDatabase(Engine.Sqlite);
        await using var server = await ServerProcess.StartAsync(database);
        var ports = Enumerable.Range(0, Channels).Select(_ => Playout.FreePort()).ToList();
        await File.WriteAllLinesAsync(folder["list.m3u"], ports.Select(port => $"rtp://127.0.0.1:{port}"));
        using var playout = new Playout(folder["channel.ts"], Rate, rtp: true, ports);
        await using var node = ChildProcess.Framewatch(
            "node", "--server", $"{server.GrpcAddress}", "--channel-list", folder["list.m3u"], "--round-robin", $"{group}",
            "--dwell", "1.5");

        MarkdownTable.Start(
            "Seconds", "Fewest frames of a channel", "All frames", "Missed", "Alarms", "Node, MB", "Server, MB", "Node, cores",
            "Server, cores");
        var (clock, step) = (Stopwatch.StartNew(), TimeSpan.FromSeconds(seconds) / Reports);
        for (var report = 1; report <= Reports; report++)
        {
            var (start, before) = (clock.Elapsed, (Node: Sample(node), Server: Sample(server.Process)));
            List<(double Node, double Server)> memory = [];
            for (; clock.Elapsed < report * step; await Task.Delay(500))
            {
                memory.Add((Sample(node).Megabytes, Sample(server.Process).Megabytes));
            }

            var channels = await server.Api.ItemsAsync("channels");
            var frames = channels.Select(channel => (long)channel["frames_analyzed"]!).ToList();
            MarkdownTable.Row(
                $"{clock.Elapsed.TotalSeconds:0}", $"{(frames.Count < Channels ? 0 : frames.Min())}", $"{frames.Sum():N0}",
                $"{channels.Sum(channel => (long)channel["frames_missed"]!)}",
                $"{(await server.Api.ItemsAsync("alarms")).Length}",
                $"{memory.Average(both => both.Node):0}", $"{memory.Average(both => both.Server):0}",
                $"{(Sample(node).Cpu - before.Node.Cpu) / (clock.Elapsed - start):0.00}",
                $"{(Sample(server.Process).Cpu - before.Server.Cpu) / (clock.Elapsed - start):0.00}");
        }

        foreach (var (kind, count) in (await server.Api.ItemsAsync("alarms")).CountBy(alarm => $"{alarm["kind"]}"))
        {
            Console.WriteLine($"{count} alarms of the kind {kind}");
        }
    }

    private static (double Megabytes, TimeSpan Cpu) Sample(ChildProcess child)
    {
        using var process = Process.GetProcessById(child.Id);
        return (process.WorkingSet64 / 1e6, process.TotalProcessorTime);
    }
}
