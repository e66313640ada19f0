using System.CommandLine;
using System.Diagnostics;
using System.Globalization;
using Framewatch.Harness;
using Framewatch.Media;
using Framewatch.Transport;
using Framewatch.UnitTests.Transport;

namespace Framewatch.Benchmarks;

/// <summary>What the transport checks cost: in memory beside FFmpeg's demuxer, from a socket, and on hostile input.</summary>
internal static class TransportBenchmark
{
    public static Command Command()
    {
        var stream = new Argument<FileInfo>("STREAM") { Description = "A transport stream of 188-byte packets." };
        var seconds = LiveRig.SecondsOption(5);
        var command = new Command("transport", "Times the TR 101 290 checks.") { stream, seconds };
        command.SetAction(call =>
        {
            InMemory(call.GetRequiredValue(stream).FullName);
            OnLoopback(call.GetRequiredValue(stream).FullName, TimeSpan.FromSeconds(call.GetValue(seconds)));
            OnHostileInput();
        });
        return command;
    }

    private static void InMemory(string path)
    {
        using var folder = new TempFolder();
        var once = File.ReadAllBytes(path);
        var bytes = new byte[Math.Max(1, 400_000_000 / once.Length) * once.Length];
        for (var at = 0; at < bytes.Length; at += once.Length)
        {
            once.CopyTo(bytes, at);
        }

        File.WriteAllBytes(folder["long.ts"], bytes);
        var ours = Best(() => new TransportMonitor().Feed(bytes));
        var peer = Best(() => FFmpegProgram.Run(["-i", folder["long.ts"], "-map", "0:v:0", "-c", "copy", "-f", "null", "-"]));
        MarkdownTable.Start($"{bytes.Length / 1e6:0} MB on one thread", "Gbit/s");
        MarkdownTable.Row("All checks, from memory", $"{bytes.Length * 8e-9 / ours.TotalSeconds:0.0}");
        MarkdownTable.Row(
            "`ffmpeg -c copy -f null` on one video PID, from the page cache", $"{bytes.Length * 8e-9 / peer.TotalSeconds:0.0}");
    }

    private static void OnLoopback(string path, TimeSpan span)
    {
        MarkdownTable.Start("RTP sent, Gbit/s", "Datagrams", "Not checked", "Dropped by the socket", "Share of one core");
        foreach (var rate in (long[])[1_000_000_000, 2_000_000_000])
        {
            var port = Playout.FreePort();
            using var multiplex = Multiplex.Open(new MediaInput($"rtp://127.0.0.1:{port}"));
            var playout = new Playout(path, rate, rtp: true, port);
            var clock = Stopwatch.StartNew();
            Thread.Sleep(span);
            playout.Dispose();
            var (seconds, cpu) = (clock.Elapsed.TotalSeconds, ReceiverSeconds());
            Thread.Sleep(300);
            MarkdownTable.Row(
                $"{playout.Sent * Playout.DatagramBytes * 8e-9 / seconds:0.00}", $"{playout.Sent:N0}",
                $"{playout.Sent - multiplex.Monitor.Counts().Packets / 7:N0}", $"{multiplex.Network.SocketDrops:N0}",
                $"{cpu / seconds:P0}");
        }
    }

    private static void OnHostileInput()
    {
        int[] sizes = [5_000, 20_000, 80_000];
        MarkdownTable.Start(["Hostile input, ns a byte", .. sizes.Select(packets => $"{packets * 188 / 1e6:0} MB")]);
        foreach (var kind in HostileStreams.Kinds)
        {
            MarkdownTable.Row(
            [
                kind,
                .. sizes.Select(packets => HostileStreams.Make(kind, seed: 1, packets))
                    .Select(bytes => $"{Best(() => new TransportMonitor().Feed(bytes)).TotalNanoseconds / bytes.Length:0.0#}"),
            ]);
        }
    }

    /// <summary>The processor time, the kernel's included, of the one thread that reads the socket and runs the checks.</summary>
    private static double ReceiverSeconds()
    {
        var thread =
            Directory.GetDirectories("/proc/self/task").Single(task => File.ReadAllText($"{task}/comm") == "multiplex\n");
        var fields = File.ReadAllText($"{thread}/stat").Split(' ');
        return fields[13..15].Sum(ticks => long.Parse(ticks, CultureInfo.InvariantCulture)) / 100.0;
    }

    private static TimeSpan Best(Action action) => Enumerable.Range(0, 2).Min(_ =>
    {
        var clock = Stopwatch.StartNew();
        action();
        return clock.Elapsed;
    });
}
