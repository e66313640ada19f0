using System.CommandLine;
using System.Runtime.InteropServices;
using System.Text.Json;
using Framewatch.Frames;
using Framewatch.Media;
using Framewatch.Node;
using Framewatch.Settings;

namespace Framewatch.Cli;

internal sealed class DoctorCommand
{
    private readonly StoreFlags store = new();
    private readonly AccessFlags accessFlags = new();
    private readonly Option<bool> json = new("--json") { Description = "Print one JSON object" };
    private readonly Option<string[]> servers = new("--server")
    {
        Description = "A server's gRPC address, to try as a node would; may be repeated [default: FRAMEWATCH_SERVERS]",
        HelpName = "URL",
    };

    private readonly Option<string> nodeConfig = new("--node-config")
    {
        Description = "A node's settings, for their servers, token and fingerprints",
        HelpName = "FILE",
    };

    public static Command Create()
    {
        var self = new DoctorCommand();
        var command = new Command("doctor", "Check this machine, the database and the way to a server, and give remedies")
        {
            self.json, self.servers, self.nodeConfig,
        };
        self.accessFlags.AddTo(command);
        self.store.AddTo(command);
        command.SetAction(self.RunAsync);
        return command;
    }

    private static void Print(List<Finding> findings)
    {
        foreach (var (check, status, detail, remedy) in findings)
        {
            Console.WriteLine($"{$"{status}".ToLowerInvariant(),-8} {check.Replace('_', ' '),-15} {Terminal.Plain(detail)}");
            if (remedy is not null)
            {
                Console.WriteLine($"{"",-24} {remedy}");
            }
        }
    }

    private async Task<int> RunAsync(ParseResult call, CancellationToken cancel)
    {
        var settings = store.Read(call);
        var node = NodeSettingsFile.Read(call.GetValue(nodeConfig), YamlSettings.ProcessVariables());
        var access = accessFlags.Override(call, node.Access);
        var named = call.GetValue(servers) is [_, ..] given ? [.. given.Select(NodeCommand.Server)] : node.Servers;
        if (string.IsNullOrWhiteSpace(settings.Data))
        {
            throw new CommandException("--data is empty; name a folder");
        }

        if (settings.Problems() is [_, ..] problems)
        {
            throw new CommandException(string.Join(". ", problems));
        }

        // Those that may wait for the network run together.
        var database = Task.Run(() => StorageChecks.Database(settings), cancel);
        var links = Task.WhenAll(named.Select(server => LinkChecks.RunAsync(server, access, cancel)));
        List<Finding> findings =
        [
            MachineChecks.FFmpeg(),
            MachineChecks.Previews(PreviewEncoder.IsAccelerated),
            MachineChecks.Vectors(SimdSupport.Best, RuntimeInformation.ProcessArchitecture),
            .. MachineChecks.Devices("/", FFmpegBuild.Captures),
            MachineChecks.SocketBuffers("/"),
            ClockChecks.Own(),
            StorageChecks.Folder(settings),
            .. await database.WaitAsync(cancel),
            .. (await links).SelectMany(link => link).DefaultIfEmpty(LinkChecks.None),
        ];

        var ok = findings.TrueForAll(finding => finding.Status != CheckStatus.Failed);
        if (call.GetValue(json))
        {
            Console.WriteLine(JsonSerializer.Serialize(new { Ok = ok, Checks = findings }, CommandJson.Options));
        }
        else
        {
            Print(findings);
        }

        return ok ? ExitCode.Ok : ExitCode.RigFailed;
    }
}
