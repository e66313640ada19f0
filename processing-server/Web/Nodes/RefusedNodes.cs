using Framewatch.Protos;
using Framewatch.Server.Model;
using Grpc.Core;

namespace Framewatch.Server.Web;

/// <summary>Attempts from one address that were refused for one reason.</summary>
internal sealed record RefusedNode(string Address, string Reason, DateTimeOffset FirstAt, DateTimeOffset LastAt, int Attempts);

/// <summary>
/// Remembers the nodes that this server would not let in. They never become channels, so nothing else would show them. It
/// reads the answer that the node is sent, whichever check refused it.
/// </summary>
internal sealed class RefusedNodes(TimeProvider time) : IMiddleware
{
    // Anybody can cause a refusal.
    private const int MostKept = 100;

    private static readonly TimeSpan KeptFor = TimeSpan.FromMinutes(10);
    private static readonly PathString Service = $"/{Ingest.Descriptor.FullName}";

    /// <summary>The others mean that the server is busy or that a stream broke, which System shows elsewhere.</summary>
    private static readonly string[] Statuses =
    [
        .. new[]
        {
            StatusCode.Unauthenticated, StatusCode.PermissionDenied, StatusCode.InvalidArgument, StatusCode.AlreadyExists,
            StatusCode.FailedPrecondition,
        }.Select(code => $"{(int)code}"),
    ];

    private readonly List<RefusedNode> refused = [];

    /// <summary>Newest first.</summary>
    public List<RefusedNode> List()
    {
        lock (refused)
        {
            return [.. refused.Where(node => time.GetUtcNow() - node.LastAt < KeptFor).Reverse()];
        }
    }

    public async Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        await next(context);

        // A call that is refused before its first message has its status among the headers.
        var headers = context.Response.Headers;
        if (context.Request.Path.StartsWithSegments(Service) && Statuses.Contains(headers.GrpcStatus.ToString()))
        {
            Note(Actor.Of(context).Address, TextLine.Of(Uri.UnescapeDataString(headers.GrpcMessage.ToString())));
        }
    }

    private void Note(string address, string reason)
    {
        var now = time.GetUtcNow();
        lock (refused)
        {
            var earlier = refused.Find(node => node.Address == address && node.Reason == reason && now - node.LastAt < KeptFor);
            refused.RemoveAll(node => node == earlier || now - node.LastAt >= KeptFor);
            refused.Add(new RefusedNode(address, reason, earlier?.FirstAt ?? now, now, (earlier?.Attempts ?? 0) + 1));
            refused.RemoveRange(0, Math.Max(0, refused.Count - MostKept));
        }
    }
}
