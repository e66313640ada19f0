using System.CommandLine;
using System.Net;
using Framewatch.Server;
using Framewatch.Settings;

namespace Framewatch.Cli;

internal sealed class ServerCommand
{
    private static readonly ServerSettings Usual = new();

    private readonly Option<string> config = new("--config") { Description = "Settings, in YAML", HelpName = "FILE" };
    private readonly Option<string> data = new("--data")
    {
        Description = $"The data folder [default: {Usual.Data}]",
        HelpName = "DIR",
    };
    private readonly Option<string> database = new("--database")
    {
        Description = "A PostgreSQL connection string or URL [default: SQLite in the data folder]",
        HelpName = "CONNECTION",
    };

    private readonly Option<string> listen = new("--listen")
    {
        Description = $"The address to listen on [default: {Usual.Listen}]",
        HelpName = "ADDRESS",
    };

    private readonly Option<int?> httpPort = Port("--http-port", "the page and the API", Usual.HttpPort);
    private readonly Option<int?> grpcPort = Port("--grpc-port", "capture nodes", Usual.GrpcPort);

    public static Command Create()
    {
        var self = new ServerCommand();
        var command = new Command("server", "Analyse what nodes send, store the results, and serve the page")
        {
            self.config, self.data, self.database, self.listen, self.httpPort, self.grpcPort,
        };
        command.SetAction(self.RunAsync);
        return command;
    }

    /// <summary>Starts a server, or ends the command with the reason that it cannot.</summary>
    public static async Task<ProcessingServer> StartAsync(ServerSettings settings, CancellationToken stop)
    {
        try
        {
            return await ProcessingServer.StartAsync(settings, stop);
        }
        catch (ServerStartException error)
        {
            throw new CommandException(error.Message, error.RigFailed ? ExitCode.RigFailed : ExitCode.Unusable);
        }
    }

    public static Option<int?> Port(string flag, string purpose, int usual) =>
        new Option<int?>(flag) { Description = $"The port for {purpose}; 0 takes any [default: {usual}]", HelpName = "N" }
            .Between(0, IPEndPoint.MaxPort);

    private async Task<int> RunAsync(ParseResult call, CancellationToken stop)
    {
        await using var server = await StartAsync(ReadSettings(call), stop);
        Console.WriteLine($"Page and API: {server.HttpAddress}");
        Console.WriteLine($"Nodes connect to: {server.GrpcAddress}");
        await server.WaitForShutdownAsync(stop);
        return ExitCode.Ok;
    }

    private ServerSettings ReadSettings(ParseResult call)
    {
        var file = ServerSettingsFile.Read(call.GetValue(config), YamlSettings.ProcessVariables());
        return file with
        {
            Data = call.GetValue(data) ?? file.Data,
            Database = call.GetValue(database) ?? file.Database,
            Listen = call.GetValue(listen) ?? file.Listen,
            HttpPort = call.GetValue(httpPort) ?? file.HttpPort,
            GrpcPort = call.GetValue(grpcPort) ?? file.GrpcPort,
        };
    }
}
