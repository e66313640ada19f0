using System.Collections.Concurrent;
using System.Net;
using System.Text.Json.Nodes;
using Framewatch.Harness;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Framewatch.EndToEndTests.Integration;

internal sealed record Received(string Path, string Id, long Timestamp, string Signature, string Body, int Answer)
{
    public JsonNode Json => JsonNode.Parse(Body)!;

    public string Type => (string)Json["type"]!;
}

/// <summary>
/// A webhook's receiver on loopback. It never answers on the path <c>/hang</c>, and redirects to <c>/moved</c>.
/// </summary>
internal sealed class Receiver : IAsyncDisposable
{
    private readonly ConcurrentQueue<Received> requests = new();
    private readonly WebApplication app;

    private Receiver()
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        app = builder.Build();
        app.Run(AnswerAsync);
    }

    public int Status { get; set; } = StatusCodes.Status204NoContent;

    public string Address => app.Urls.Single();

    public IReadOnlyList<Received> Requests => [.. requests];

    public static async Task<Receiver> StartAsync()
    {
        var receiver = new Receiver();
        await receiver.app.StartAsync();
        return receiver;
    }

    /// <summary>Waits until so many requests to the path have been accepted, and returns all that have.</summary>
    public Task<List<Received>> AcceptedAsync(string path, int count) => Wait.ForAsync(
        () => Task.FromResult(requests.Where(
            request => request.Path == path && request.Answer < 300).ToList()), accepted => accepted.Count >= count);

    public ValueTask DisposeAsync() => app.DisposeAsync();

    private async Task AnswerAsync(HttpContext context)
    {
        var (request, status) = (context.Request, Status);
        using var body = new StreamReader(request.Body);
        var timestamp = long.Parse($"{request.Headers["webhook-timestamp"]}", provider: null);
        requests.Enqueue(new Received(
            request.Path, $"{request.Headers["webhook-id"]}", timestamp, $"{request.Headers["webhook-signature"]}",
            await body.ReadToEndAsync(), status));
        await Task.Delay(request.Path == "/hang" ? Timeout.Infinite : 0, context.RequestAborted);
        context.Response.StatusCode = status;
        context.Response.Headers.Location = "/moved";
    }
}
