using Framewatch.Node;
using Framewatch.Protos;

namespace Framewatch.Cli;

/// <summary>Checks the way from a node on this machine to a server.</summary>
internal static class LinkChecks
{
    private const string Check = "server";

    public static Finding None { get; } = new(
        Check, CheckStatus.Skipped, "no server was named",
        "On a node, add its --server, token and fingerprint, or its --node-config.");

    public static async Task<Finding[]> RunAsync(Uri server, ServerAccess access, CancellationToken cancel)
    {
        var name = server.GetLeftPart(UriPartial.Authority);
        if (access.Problem(server) is { } problem)
        {
            const string Remedy = "'System, Add a node' on the page gives the right flags.";
            return [new(Check, CheckStatus.Failed, $"{name}: {problem}", Remedy)];
        }

        var found = await ServerProbe.RunAsync(server, access, cancel);
        var finding = found.Reach == ServerReach.Ready
            ? new Finding(
                Check, CheckStatus.Ok, $"{name} takes this node, and answers in {found.RoundTrip.TotalMilliseconds:0} ms")
            : new Finding(Check, CheckStatus.Failed, $"{name}: {found.Problem}", found.Reach switch
            {
                ServerReach.Refused =>
                    "'System, Add a node' on the page makes a token, as does 'framewatch token create --role node'.",
                ServerReach.NotReady => "Run 'framewatch doctor' on the server, whose database may be away.",
                _ => "Use the address and fingerprint that the server prints when it starts. For nodes on other machines it "
                    + "needs --listen 0.0.0.0, and a firewall that lets its gRPC port through.",
            });
        return found.ClockAhead is { } ahead ? [finding, ClockChecks.Against(name, ahead)] : [finding];
    }
}
