using System.CommandLine;
using System.Diagnostics;
using Framewatch.Harness;

namespace Framewatch.Benchmarks;

/// <summary>
/// One channel that is sent as fast as the server takes it, through a proxy that adds delay and holds the link to a gigabit.
/// The pictures are noise, which does not pack, so that the fewest pixels fill the link.
/// </summary>
internal static class LongLinkBenchmark
{
    private const int Frames = 20;

    public static Command Command()
    {
        var seconds = LiveRig.SecondsOption(10);
        var delays = new Option<int[]>("--round-trip")
        {
            Description = "Milliseconds. Give it once for each run.",
            DefaultValueFactory = _ => [0, 25, 50, 80],
        };
        var program = new Option<string>("--program")
        {
            Description = "Another build's framewatch, as both node and server.",
            DefaultValueFactory = _ => ChildProcess.Executable,
        };
        var command = new Command("long-link", "Sends one channel over a gigabit link with delay.") { delays, seconds, program };
        command.SetAction(async (call, _) =>
        {
            using var folder = new TempFolder();
            WriteNoise(folder["noise.y4m"]);
            MarkdownTable.Start("Round trip, ms", "Mbit/s", "MB for each round trip", "Server's memory, MB");
            foreach (var delay in call.GetRequiredValue(delays))
            {
                await MeasureAsync(call.GetRequiredValue(program), folder["noise.y4m"], delay, call.GetValue(seconds));
            }
        });
        return command;
    }

    /// <summary>1080p 4:4:4, at a rate that offers 1.5 Gbit/s. The luma is still, which keeps the analysis light.</summary>
    private static void WriteNoise(string path)
    {
        var (random, luma, chroma) = (new Random(1), new byte[1920 * 1080], new byte[2 * 1920 * 1080]);
        using var file = File.Create(path);
        file.Write("YUV4MPEG2 W1920 H1080 F40:1 Ip A1:1 C444\n"u8);
        Array.Fill(luma, (byte)128);
        for (var frame = 0; frame < Frames; frame++)
        {
            random.NextBytes(chroma);
            file.Write([.. "FRAME\n"u8, .. luma, .. chroma]);
        }
    }

    private static async Task MeasureAsync(string program, string clip, int roundTripMs, int seconds)
    {
        await using var database = new TestDatabase(Engine.Sqlite);
        await using var server = await ServerProcess.StartAsync(
            database, variables: new Dictionary<string, string> { ["FRAMEWATCH_CAPACITY"] = "1000000" }, program: program);

        // Noise would raise alarms, and storing their pictures is not what is measured.
        await server.Api.IgnoreContextAsync(Analysis.AlarmKinds.All.Where(kind => kind.Metric is not null).Select(k => k.Name));
        await using var link = new ThrottlingProxy(
            server.GrpcAddress, 1e9, TimeSpan.FromMilliseconds(roundTripMs / 2.0), segmentsAtOnce: 128);
        await using var node = new ChildProcess(program, ["node", "--server", $"{link.Address}", "--channel", $"noise={clip}"]);
        async Task<long> ReceivedAsync() =>
            (long)(await server.Api.ChannelAsync("noise", channel => (long)channel["bytes_received"]! > 0))["bytes_received"]!;

        await ReceivedAsync();
        await Task.Delay(TimeSpan.FromSeconds(5));
        var (before, clock) = (await ReceivedAsync(), Stopwatch.StartNew());
        await Task.Delay(TimeSpan.FromSeconds(seconds));
        var rate = (await ReceivedAsync() - before) / clock.Elapsed.TotalSeconds;
        var memory = (long)(await server.Api.ItemsAsync("servers"))[0]["memory_bytes"]!;
        MarkdownTable.Row($"{roundTripMs}", $"{rate * 8e-6:0}", $"{rate * roundTripMs / 1e9:0.0}", $"{memory / 1e6:0}");
    }
}
