using System.CommandLine;
using System.Net;
using Framewatch.Server;

namespace Framewatch.Cli;

internal sealed class ServerCommand
{
    private static readonly ServerSettings Defaults = new();

    private readonly StoreFlags store = new();
    private readonly Option<string> listen = new("--listen")
    {
        Description = $"The address to listen on; any but loopback needs credentials, and uses TLS [default: {Defaults.Listen}]",
        HelpName = "ADDRESS",
    };

    private readonly Option<int?> httpPort = Port("--http-port", "the page and the API", Defaults.HttpPort);
    private readonly Option<int?> grpcPort = Port("--grpc-port", "capture nodes", Defaults.GrpcPort);
    private readonly Option<int?> clusterPort =
        Port("--cluster-port", "the other servers of a PostgreSQL", Defaults.Cluster.Port);
    private readonly Option<string> advertise = new("--advertise")
    {
        Description = "Where nodes and other servers reach this one [default: the address that leads to the database]",
        HelpName = "HOST",
    };

    private readonly Option<bool> tls = new("--tls") { Description = "Use TLS on loopback too" };
    private readonly Option<string> certificate = new("--tls-cert")
    {
        Description = "Your own certificate, in PEM or PKCS #12 [default: one that the server makes]",
        HelpName = "FILE",
    };

    private readonly Option<string> key = new("--tls-key") { Description = "The certificate's key, in PEM", HelpName = "FILE" };
    private readonly Option<string[]> proxies = new("--tls-proxy")
    {
        Description = "Leave TLS to the proxy at this address or network, and answer only it; may be repeated",
        HelpName = "ADDRESS",
    };

    public static Command Create()
    {
        var self = new ServerCommand();
        var command = new Command("server", "Analyse what nodes send, store the results, and serve the page")
        {
            self.listen, self.httpPort, self.grpcPort, self.clusterPort, self.advertise, self.tls, self.certificate, self.key,
            self.proxies,
        };
        self.store.AddTo(command);
        command.SetAction(self.RunAsync);
        return command;
    }

    public static Option<int?> Port(string flag, string purpose, int usual) =>
        new Option<int?>(flag) { Description = $"The port for {purpose}; 0 takes any [default: {usual}]", HelpName = "N" }
            .Between(0, IPEndPoint.MaxPort);

    private async Task<int> RunAsync(ParseResult call, CancellationToken stop)
    {
        await using var server = await ProcessingServer.StartAsync(ReadSettings(call), stop);
        Console.WriteLine($"Page and API: {server.HttpAddress}");
        Console.WriteLine($"Nodes connect to: {server.GrpcAddress}");
        if (server.Fingerprint is { } fingerprint)
        {
            Console.WriteLine($"Certificate fingerprint: {fingerprint}");
        }

        await server.WaitForShutdownAsync(stop);
        return ExitCode.Ok;
    }

    private ServerSettings ReadSettings(ParseResult call)
    {
        var file = store.Read(call);
        return file with
        {
            Listen = call.GetValue(listen) ?? file.Listen,
            HttpPort = call.GetValue(httpPort) ?? file.HttpPort,
            GrpcPort = call.GetValue(grpcPort) ?? file.GrpcPort,
            Cluster = file.Cluster with
            {
                Port = call.GetValue(clusterPort) ?? file.Cluster.Port,
                Advertise = call.GetValue(advertise) ?? file.Cluster.Advertise,
            },
            Tls = file.Tls with
            {
                Always = call.GetValue(tls) || file.Tls.Always,
                Certificate = call.GetValue(certificate) ?? file.Tls.Certificate,
                Key = call.GetValue(key) ?? file.Tls.Key,
                Proxies = call.GetValue(proxies) is [_, ..] given ? given : file.Tls.Proxies,
            },
        };
    }
}
