using System.CommandLine;
using Framewatch.Media;
using Framewatch.Node;
using Framewatch.Server;
using Microsoft.Extensions.Logging;

namespace Framewatch.Cli;

internal sealed class DemoCommand
{
    private static readonly ServerSettings Defaults = new();

    private readonly InputFlags inputFlags = new();
    private readonly Argument<string[]> inputs = new("INPUT")
    {
        Description = "Files, URLs or devices to show in place of the generated channels",
    };

    private readonly Option<string> data = new("--data")
    {
        Description = $"The folder for results and clips [default: {DefaultData}]",
        HelpName = "DIR",
    };

    private readonly Option<int?> httpPort = ServerCommand.Port("--http-port", "the page and the API", Defaults.HttpPort);
    private readonly Option<int?> grpcPort = ServerCommand.Port("--grpc-port", "capture nodes", Defaults.GrpcPort);

    /// <summary>Apart from a real server's, so that generated alarms never mix with real ones.</summary>
    private static string DefaultData => Path.Combine(Defaults.Data, "demo");

    public static Command Create()
    {
        var self = new DemoCommand();
        var command = new Command("demo", "Start a server and nodes, with generated channels that break and recover")
        {
            self.inputs, self.data, self.httpPort, self.grpcPort,
        };
        self.inputFlags.AddTo(command);
        command.SetAction(self.RunAsync);
        return command;
    }

    /// <summary>Each channel has a node of its own, which goes on air as soon as its clip is made.</summary>
    private static async Task RunNodeAsync(
        Task<ChannelSettings> channel, int number, ProcessingServer server, CancellationTokenSource stop)
    {
        try
        {
            // With a token, the nodes carry on if somebody adds a user to try signing in.
            var settings = new NodeSettings
            {
                Name = $"demo-{number}",
                Servers = [server.GrpcAddress],
                Access = new() { Token = server.CreateProcessToken("demo", Role.Node) },
                Channels = [await channel],
            };
            await NodeCommand.RunAsync(settings, quiet: true, stop.Token);
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            // The demo was ended before this clip was made.
        }
        finally
        {
            await stop.CancelAsync();
        }
    }

    private async Task<int> RunAsync(ParseResult call, CancellationToken cancellation)
    {
        FFmpegLibrary.Load();
        var given =
            DemoInputs.Channels((call.GetValue(inputs) ?? []).Select(input => inputFlags.Read(call, input)), cancellation);
        var settings = Defaults with
        {
            Data = call.GetValue(data) ?? DefaultData,
            HttpPort = call.GetValue(httpPort) ?? Defaults.HttpPort,
            GrpcPort = call.GetValue(grpcPort) ?? Defaults.GrpcPort,
            LogLevel = LogLevel.Warning,
        };
        await using var server = await ProcessingServer.StartAsync(settings, cancellation);
        Console.WriteLine($"Framewatch is running. Open {server.HttpAddress}");
        Console.WriteLine(given.Count > 0
            ? $"It shows {string.Join(", ", given.Select(channel => channel.Name))}."
            : "Every few seconds Valley loses packets, Fjord freezes and Canyon blurs. The other channels stay clean.\n"
                + "A poor box is also fed Valley's stream, and tested against it: see Tests on the page.");
        Console.WriteLine($"Results are kept in {Path.GetFullPath(settings.Data)}. Ctrl-C stops it.");

        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        using var clips = new DemoClips(settings.Data);
        var channels = given.ConvertAll(Task.FromResult);
        var test = Task.CompletedTask;
        if (given.Count == 0)
        {
            var made = DemoChannel.All.ToDictionary(channel => channel, channel => clips.GetAsync(channel, stop.Token));
            channels = [.. made.Values, DemoTest.BoxAsync(made[DemoTest.Reference], stop.Token)];
            test = DemoTest.RunAsync(server, channels[^1], stop.Token);
        }

        await Task.WhenAll(
            channels.Select((channel, index) => RunNodeAsync(channel, index + 1, server, stop)).Append(test));
        return ExitCode.Ok;
    }
}
