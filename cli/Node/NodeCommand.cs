using System.CommandLine;
using Framewatch.Media;
using Framewatch.Node;
using Framewatch.Settings;

namespace Framewatch.Cli;

internal sealed class NodeCommand
{
    private readonly InputFlags inputFlags = new();
    private readonly AccessFlags accessFlags = new();
    private readonly Option<string[]> servers = new("--server")
    {
        Description = "A server's gRPC address, such as https://probe1:7081; several are tried in turn",
        HelpName = "URL",
        AllowMultipleArgumentsPerToken = true,
    };

    private readonly Option<string[]> channels = new("--channel")
    {
        Description = "A channel and its file, URL or device; may be repeated. Write an = in the name as \\=",
        HelpName = "NAME=INPUT",
        AllowMultipleArgumentsPerToken = true,
    };

    private readonly Option<string[]> lists = new("--channel-list")
    {
        Description = "An M3U playlist or a CSV table of channels; may be repeated",
        HelpName = "FILE",
    };

    private readonly Option<int?> group = new Option<int?>("--round-robin")
    {
        Description = "Decode only this many channels at once, and take them in turn [default: all at once]",
        HelpName = "N",
    }.Between(0, NodeSettings.MaxChannels);

    private readonly Option<double?> dwell = new Option<double?>("--dwell")
    {
        Description = $"The length of a turn in the round robin [default: {new RoundRobinSettings().Dwell.TotalSeconds}]",
        HelpName = "SECONDS",
    }.Between(1, 86_400);

    private readonly Option<bool> list = new("--list") { Description = "Print the channels as they were understood, and exit" };
    private readonly Option<string> config =
        new("--config") { Description = "Settings and channels, in YAML", HelpName = "FILE" };
    private readonly Option<string> name =
        new("--name") { Description = "The node's name [default: the machine's]", HelpName = "NAME" };
    private readonly Option<string> data = new("--data")
    {
        Description = "The folder for the spool, which holds frames through an outage [default: none, only memory]",
        HelpName = "DIR",
    };

    private readonly Option<string> spool = new("--spool")
    {
        Description = $"The most that the spool may hold [default: {new NodeSettings().SpoolBytes / 1e9}GB]",
        HelpName = "SIZE",
    };

    private readonly Option<bool> once = new("--once")
    {
        Description = "Send each input once, as fast as the server takes it, and exit when all is stored",
    };

    public static Command Create()
    {
        var self = new NodeCommand();
        var command = new Command("node", "Capture channels, and send their frames to a server")
        {
            self.servers, self.channels, self.lists, self.group, self.dwell, self.list, self.config,
            self.name, self.data, self.spool, self.once,
        };
        self.accessFlags.AddTo(command);
        self.inputFlags.AddTo(command);
        command.SetAction((call, stop) => call.GetValue(self.list)
            ? Task.FromResult(List(self.ReadSettings(call)))
            : RunAsync(self.ReadSettings(call), quiet: false, stop));
        return command;
    }

    /// <summary>Runs a node that logs to stderr.</summary>
    public static async Task<int> RunAsync(NodeSettings settings, bool quiet, CancellationToken stop)
    {
        if (settings.Problems() is [_, ..] problems)
        {
            throw new CommandException(string.Join(". ", problems));
        }

        var failures = await CaptureNode.RunAsync(settings, new StandardErrorLog(quiet), stop);
        return failures.Count == 0
            ? ExitCode.Ok
            : throw new CommandException(
                string.Join('\n', failures.Select(failure => $"{failure.Channel}: {failure.Problem}")),
                failures.Any(failure => failure.Fault == Fault.Call) ? ExitCode.Unusable : ExitCode.RigFailed);
    }

    public static Uri Server(string text) =>
        NodeSettings.ParseServer(text) ?? throw new CommandException("--server takes an address such as https://probe1:7081");

    private static int List(NodeSettings settings)
    {
        if (settings.ProblemsBeforeConnecting() is [_, ..] problems)
        {
            throw new CommandException(string.Join(". ", problems));
        }

        foreach (var (channel, input) in settings.Channels)
        {
            var network = Multiplex.Carries(input)
                ? Multiplex.Describe(input with { Interface = input.Interface ?? settings.Interface })
                : null;
            var programme = input.Program is { } number ? $", programme {number}" : "";
            Console.WriteLine($"{Terminal.Plain(channel)}\t{Terminal.Plain(network ?? $"{input}{programme}")}");
        }

        return ExitCode.Ok;
    }

    private NodeSettings ReadSettings(ParseResult call)
    {
        // A flag that takes several values also takes a misspelt flag after them.
        if ((call.GetValue(servers) ?? []).Concat(call.GetValue(channels) ?? []).FirstOrDefault(IsFlag) is { } stray)
        {
            throw new CommandException($"unknown flag '{stray.Split('=')[0]}'; see 'framewatch node --help'");
        }

        var file = NodeSettingsFile.Read(call.GetValue(config), YamlSettings.ProcessVariables());
        if (call.GetValue(spool) is not null && string.IsNullOrEmpty(call.GetValue(data) ?? file.Data))
        {
            throw new CommandException("--spool needs a folder to spool in; add --data DIR");
        }

        return file with
        {
            Servers = call.GetValue(servers) is [_, ..] addresses ? [.. addresses.Select(Server)] : file.Servers,
            Channels =
            [
                .. file.Channels, .. (call.GetValue(channels) ?? []).Select(Channel),
                .. (call.GetValue(lists) ?? []).SelectMany(ChannelList.Read),
            ],
            Interface = call.GetValue(inputFlags.Interface) ?? file.Interface,
            VerifyTls = call.GetValue(inputFlags.VerifyTls) || file.VerifyTls,
            RoundRobin = file.RoundRobin with
            {
                Group = call.GetValue(group) ?? file.RoundRobin.Group,
                Dwell = call.GetValue(dwell) is { } seconds ? TimeSpan.FromSeconds(seconds) : file.RoundRobin.Dwell,
            },
            Access = accessFlags.Override(call, file.Access),
            Name = call.GetValue(name) ?? file.Name,
            Data = call.GetValue(data) is { Length: > 0 } folder ? folder : file.Data,
            SpoolBytes = call.GetValue(spool) is { } size
                ? UserValue.Size(size) ?? throw new CommandException("--spool takes a size such as 20GB")
                : file.SpoolBytes,
            Once = call.GetValue(once),
        };

        static bool IsFlag(string text) => text.StartsWith("--", StringComparison.Ordinal);

        static int NameLength(string text) =>
            Enumerable.Range(0, text.Length).FirstOrDefault(at => text[at] == '=' && !text.AsSpan(0, at).EndsWith('\\'));

        ChannelSettings Channel(string text)
        {
            // No name holds a backslash, so one can mark an '=' as part of the name, or a first '-' as no flag.
            var name = text[..NameLength(text)];
            var (_, location) = InputFlags.Pair(name.Replace('=', '_') + text[name.Length..], "--channel takes NAME=INPUT");
            var channel = (name.StartsWith(@"\-", StringComparison.Ordinal) ? name[1..] : name).Replace(@"\=", "=");
            return new ChannelSettings(channel, inputFlags.Read(call, location));
        }
    }
}
