using System.Text.Json.Nodes;
using Framewatch.Node;
using Framewatch.Protos;
using Framewatch.Server;

namespace Framewatch.Cli;

/// <summary>The demo's test run: a box that conceals nothing is fed a damaged channel's stream, a little later than it.</summary>
internal static class DemoTest
{
    public const string Box = "Valley on a poor box";

    private static readonly TimeSpan Delay = TimeSpan.FromSeconds(1.5);

    public static DemoChannel Reference => DemoChannel.All.First(channel => channel.Fault == DemoFault.PacketLoss);

    public static async Task<ChannelSettings> BoxAsync(Task<ChannelSettings> reference, CancellationToken cancellation)
    {
        var input = (await reference).Input with { DecoderOptions = new Dictionary<string, string> { ["ec"] = "0" } };
        await Task.Delay(Delay, cancellation);
        return new ChannelSettings(Box, input);
    }

    /// <summary>Tests the box over one round of the clip, as soon as both are on air.</summary>
    public static async Task RunAsync(ProcessingServer server, Task<ChannelSettings> box, CancellationToken cancellation)
    {
        try
        {
            await box;
            var access = new ServerAccess { Token = server.CreateProcessToken("demo", Role.Engineer) };
            using var client = new TestClient(server.HttpAddress, access);
            while (!IsOnAir(await client.GetAsync("channels", cancellation)))
            {
                await Task.Delay(TimeSpan.FromSeconds(0.25), cancellation);
            }

            var request = new
            {
                Name = "A poor box against a good one",
                Channel = Box,
                Reference = Reference.Name,
                DurationS = Scene.Frames / Scene.Rate,
                SpecificationYaml = "reference:\n  max_delay: 5s\n",
                Tags = new { Model = "Simulated", Firmware = "no concealment", Stream = Reference.Name, ErrorLevel = "6% loss" },
            };
            var run = await client.WaitAsync(await client.StartAsync(request, cancellation), cancellation);
            Console.WriteLine($"Test of '{Box}' against '{Reference.Name}': {run.Verdict}. See {client.PageOf(run)}");
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            // The demo was ended first.
        }
        catch (CommandException error)
        {
            Console.Error.WriteLine($"framewatch: the demo's test run did not finish: {error.Message}");
        }
    }

    private static bool IsOnAir(byte[] channels) => JsonNode.Parse(channels)!["items"]!.AsArray().Count(channel =>
        ((string?)channel!["name"] == Box || (string?)channel["name"] == Reference.Name)
            && channel["delivered_fps"] is not null) == 2;
}
