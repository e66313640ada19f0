using System.CommandLine;
using System.ComponentModel;
using System.Diagnostics;
using Framewatch.Harness;
using Framewatch.Server;
using Microsoft.EntityFrameworkCore;

namespace Framewatch.Benchmarks;

/// <summary>Three servers under a steady load, with a viewer: what it costs, and whether memory stays flat.</summary>
internal static class ClusterLoadBenchmark
{
    private const int Reports = 6;
    private const int ChannelsOnANode = 125;

    private static readonly TimeSpan LongestStart = TimeSpan.FromMinutes(4);

    public static Command ManyChannels() =>
        Command("many-channels", "Runs 500 small channels on three servers.", new Load(500, "160x90", 5, Troubled: false), 180);

    public static Command Soak() => Command(
        "soak", "Runs channels that keep raising alarms on three servers, draining one every minute.",
        new Load(12, "320x180", 25, Troubled: true), 1800);

    private static Command Command(string name, string purpose, Load load, int usualSeconds)
    {
        var seconds = LiveRig.SecondsOption(usualSeconds);
        var channels =
            new Option<int>("--channels") { Description = $"Of {load.Size}.", DefaultValueFactory = _ => load.Channels };
        var command = new Command(name, purpose) { seconds, channels };
        command.SetAction((call, _) => RunAsync(load with { Channels = call.GetValue(channels) }, call.GetValue(seconds)));
        return command;
    }

    private static async Task<int> RunAsync(Load load, int seconds)
    {
        await using var rig = new ClusterRig(await OwnPostgres.CreateAsync()) { HasCables = false };
        var clip = await LoopClip.MakeAsync(rig.Folder["loop.mkv"], load.Size, load.Rate, load.Troubled);
        for (var count = 0; count < 3; count++)
        {
            await rig.StartServerAsync(capacity: 0);
        }

        var servers = rig.Servers;
        await ClusterRig.JoinedAsync(servers);
        var clock = Stopwatch.StartNew();
        var names = Enumerable.Range(1, load.Channels).Select(number => $"channel {number}").ToList();
        List<ChildProcess> nodes = [];
        foreach (var own in names.Chunk(ChannelsOnANode))
        {
            nodes.Add(rig.StartNode($"node{nodes.Count}", servers[0], clip, own));
            await LiveAsync(rig, Math.Min(load.Channels, nodes.Count * ChannelsOnANode));
        }

        Console.WriteLine($"Every channel was live {clock.Elapsed.TotalSeconds:0} s after the first node was started.");

        await using var viewer = await LiveClient.ConnectAsync(servers[0].Api.Http.BaseAddress!);
        await viewer.ViewAsync(320, names.Take(16));
        await ReportAsync(rig, nodes, viewer, load, TimeSpan.FromSeconds(seconds));
        await Task.WhenAll(nodes.Select(node => node.StopAsync()));
        var accounts = await Ledger.AuditAsync(await rig.DatabaseAsync(), _ => clip);
        Console.WriteLine($"\n{Ledger.Summary(accounts)}");
        await Console.Error.WriteLineAsync(
            string.Join('\n', rig.Logs.Split('\n').Where(line => !line.Contains(" info: ", StringComparison.Ordinal))));
        return accounts.TrueForAll(run => run is { Faults: [], Gaps: [] }) ? 0 : 1;
    }

    private static async Task LiveAsync(ClusterRig rig, int channels)
    {
        for (var (live, clock) = (0, Stopwatch.StartNew()); live < channels; await Task.Delay(2000))
        {
            await using var db = (await rig.DatabaseAsync()).Read();
            var lately = DateTimeOffset.UtcNow.AddSeconds(-6);
            live = clock.Elapsed < LongestStart
                ? await db.Set<ChannelRow>().CountAsync(row => row.LastFrameAt > lately)
                : throw new TimeoutException($"Only {live} channels are live. This machine cannot carry them all.\n{rig.Logs}");
        }
    }

    private static async Task ReportAsync(ClusterRig rig, List<ChildProcess> nodes, LiveClient viewer, Load load, TimeSpan length)
    {
        var servers = rig.Servers;
        int[][] Parts() =>
        [
            [.. servers.Select(server => server.Process.Id)], [.. nodes.Select(node => node.Id)],
            Children(rig.Postgres.ProcessId),
        ];
        MarkdownTable.Start(
            "Minutes", "Channels", "Frames a second", "Age at the viewer, p99 ms", "Servers, MB", "Nodes, MB", "Servers, cores",
            "Nodes, cores", "Database, cores", "Database, MB");
        var (clock, drains) = (Stopwatch.StartNew(), 0);
        for (var report = 1; report <= Reports; report++)
        {
            var (start, before) = (clock.Elapsed, Parts().Select(part => part.ToDictionary(id => id, Cpu)).ToList());
            List<double[]> memory = [];
            Reception.Take(viewer);
            viewer.Texts.Clear();
            viewer.Levels.Clear();
            for (; clock.Elapsed < report * length / Reports; await Task.Delay(1000))
            {
                memory.Add([.. servers.Select(server => Megabytes(server.Process.Id)), nodes.Sum(node => Megabytes(node.Id))]);
                if (load.Troubled && clock.Elapsed.TotalSeconds > 30 * drains + 15)
                {
                    var method = drains % 2 == 0 ? HttpMethod.Post : HttpMethod.Delete;
                    using var order = new HttpRequestMessage(method, $"servers/{servers[drains++ / 2 % 3].Name}/drain");
                    (await servers[0].Api.Http.SendAsync(order)).EnsureSuccessStatusCode();
                }
            }

            var (seen, took) = (Reception.Take(viewer), clock.Elapsed - start);
            var cores = Parts().Zip(before, (part, then) =>
                part.Sum(id => Math.Max(0, Cpu(id) - then.GetValueOrDefault(id))) / took.TotalSeconds);
            await using var db = (await rig.DatabaseAsync()).Read();
            var stored = await db.Database.SqlQuery<long>($"SELECT pg_database_size(current_database()) AS \"Value\"")
                .SingleAsync();
            MarkdownTable.Row(
            [
                $"{clock.Elapsed.TotalMinutes:0.#}",
                string.Join(", ", (await servers[0].Api.ItemsAsync("servers")).Select(server => server["channels"])),
                $"{seen.Values.Length / took.TotalSeconds:0}", $"{seen.Age(0.99):0}",
                string.Join(", ", servers.Select((_, at) => $"{memory.Average(sample => sample[at]):0}")),
                $"{memory.Average(sample => sample[^1]):0}", .. cores.Select(share => $"{share:0.00}"), $"{stored / 1e6:0}",
            ]);
        }
    }

    private static int[] Children(int parent) =>
        [.. File.ReadAllText($"/proc/{parent}/task/{parent}/children").Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(int.Parse)];

    private static double Megabytes(int id) => Read(id, process => process.WorkingSet64 / 1e6);

    private static double Cpu(int id) => Read(id, process => process.TotalProcessorTime.TotalSeconds);

    private static double Read(int id, Func<Process, double> figure)
    {
        try
        {
            using var process = Process.GetProcessById(id);
            return figure(process);
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException or Win32Exception)
        {
            // The database's sessions come and go.
            return 0;
        }
    }

    /// <summary>A troubled load has alarms all the time, and its servers are drained in turn.</summary>
    private sealed record Load(int Channels, string Size, int Rate, bool Troubled);
}
