using System.Net.Http.Json;
using Framewatch.EndToEndTests.Integration;
using Xunit.Abstractions;

namespace Framewatch.EndToEndTests;

/// <summary>The quick form of the benchmarks' <c>faults</c>: each fault once, one after another, on one cluster.</summary>
public sealed class FaultTests(ITestOutputHelper output)
{
    [Fact]
    public async Task No_fault_of_the_rig_loses_a_result_or_changes_an_alarm()
    {
        await using var receiver = await Receiver.StartAsync();
        await using var rig = new ClusterRig(await OwnPostgres.CreateAsync());
        var clip = await LoopClip.MakeAsync(rig.Folder["loop.mkv"], "192x108", 25, faulty: true);
        Assert.Equal(["audio_silence", "black", "freeze"], clip.AlarmsBelow(300).Select(alarm => alarm.Kind).Distinct().Order());
        Assert.Contains(Enumerable.Range(0, 25), frame => clip.ValuesOf(frame).Plm > 0);
        var suite = new FaultSuite(rig, clip, channelCount: 3);
        Func<Task<TimeSpan>>[] steps =
        [
            suite.JoinAsync, suite.DrainAsync, suite.FreezeServerAsync, suite.CutLinkAsync, suite.KillDatabaseAsync,
            suite.JoinAsync, suite.KillServerAsync, suite.LongOutageAsync, suite.KillNodeAsync, suite.StopServerAsync,
        ];
        try
        {
            await suite.StartAsync(async first =>
                (await first.Api.Http.PutAsJsonAsync("webhooks/all", new { url = $"{receiver.Address}/all" }))
                    .EnsureSuccessStatusCode());
            foreach (var step in steps)
            {
                output.WriteLine($"{DateTime.UtcNow:T} {step.Method.Name}: {(await step()).TotalSeconds:0.0} s");
            }

            await suite.FinishAsync();
        }
        finally
        {
            output.WriteLine(rig.Logs);
        }

        // A killed server may have sent a message without noting it, so one can come twice; but then with the same id.
        var alarms = (await rig.Servers[0].Api.ItemsAsync("alarms?limit=1000")).Select(alarm => (string)alarm["id"]!).Order()
            .ToList();
        Assert.InRange(alarms.Count, 20, 999);
        List<Received> Raised() =>
            [.. receiver.Requests.Where(message => message.Type == "alarm.raised").DistinctBy(message => message.Id)];
        await Wait.UntilAsync(() => Raised().Count >= alarms.Count);
        Assert.Equal(alarms, Raised().Select(message => (string)message.Json["data"]!["id"]!).Order());
    }
}
