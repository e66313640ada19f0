using System.CommandLine;
using Framewatch.Harness;

namespace Framewatch.Benchmarks;

/// <summary>The fault suite, round after round on three servers, with the time until results flow again.</summary>
internal static class FaultsBenchmark
{
    public static Command Command()
    {
        var rounds = new Option<int>("--rounds") { Description = "How often each fault is done.", DefaultValueFactory = _ => 5 };
        var channels = new Option<int>("--channels") { Description = "Of 320x180 at 25 fps.", DefaultValueFactory = _ => 12 };
        var command = new Command("faults", "Does every fault to a cluster, audits each frame, and times recovery.")
        {
            rounds, channels,
        };
        command.SetAction((call, _) => RunAsync(call.GetValue(rounds), call.GetValue(channels)));
        return command;
    }

    private static async Task RunAsync(int rounds, int channels)
    {
        await using var rig = new ClusterRig(await OwnPostgres.CreateAsync());
        var suite = new FaultSuite(rig, await LoopClip.MakeAsync(rig.Folder["loop.mkv"], "320x180", 25, faulty: true), channels);
        const string Join = "A server is started, until it has its share";
        (string Title, Func<Task<TimeSpan>> Do)[] steps =
        [
            (Join, suite.JoinAsync), ("`kill -9` of a server", suite.KillServerAsync),
            (Join, suite.JoinAsync), ("A frozen server (SIGSTOP)", suite.FreezeServerAsync),
            ("A cut link to a server", suite.CutLinkAsync), ("A drain", suite.DrainAsync),
            ("`kill -9` of the database, from its return", suite.KillDatabaseAsync),
            ("`kill -9` of the node, from its start", suite.KillNodeAsync),
            ("All links cut, the node killed and a spool overrun, from the mending", suite.LongOutageAsync),
            ("SIGTERM to a server", suite.StopServerAsync),
        ];
        List<(string Title, double Seconds)> times = [];
        try
        {
            await suite.StartAsync();
            await suite.JoinAsync();
            foreach (var (title, step) in Enumerable.Repeat(steps, rounds).SelectMany(round => round))
            {
                times.Add((title, (await step()).TotalSeconds));
                await Console.Error.WriteLineAsync($"{times[^1].Seconds,5:0.0} s  {title}");
            }

            await suite.FinishAsync();
        }
        catch
        {
            await Console.Error.WriteLineAsync(rig.Logs);
            throw;
        }

        MarkdownTable.Start("Fault", "Times", "Median, s", "Longest, s");
        foreach (var fault in times.GroupBy(time => time.Title, time => time.Seconds))
        {
            MarkdownTable.Row(
                fault.Key, $"{fault.Count()}", $"{fault.Order().ElementAt(fault.Count() / 2):0.0}", $"{fault.Max():0.0}");
        }

        Console.WriteLine($"\n{Ledger.Summary(suite.Accounts)}");
    }
}
