using System.IO.Pipelines;
using System.Net;
using System.Net.Sockets;
using Framewatch.Analysis;
using Framewatch.Server;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace Framewatch.EndToEndTests;

public sealed class SlowClientTests
{
    // Each answer is larger than the buffers of a socket, so the server has to wait for its client.
    private const int Segments = 400;

    [Fact]
    public async Task Clients_that_do_not_read_hold_up_no_chart_preview_scrape_or_other_download()
    {
        await using var server = await TestServer.StartAsync();
        var start = DateTimeOffset.UtcNow.AddHours(-1);
        await (await StoredHistory.CreateAsync(server, "long")).AddFramesAsync(
            start, Segments, frame => (Health.Green, [.. Metrics.All.Select(_ => 100_000.25f + frame)]));
        await using var node = await ScriptedNode.ConnectAsync(server.GrpcAddress, "news");
        await node.SendAsync(new Footage(), 0, 30);
        await node.AcknowledgedAsync(30);
        var chart = $"channels/long/history?from={Api.Time(start)}&to={Api.Time(start.AddSeconds(199))}";
        using var slow = new HttpClient(new SocketsHttpHandler { UseProxy = false, ConnectCallback = ConnectAsync })
        {
            BaseAddress = server.Api.Http.BaseAddress,
        };
        async Task<HttpResponseMessage[]> StallAsync(string path, int count) => await Task.WhenAll(Enumerable.Range(0, count)
            .Select(_ => slow.GetAsync(path, HttpCompletionOption.ResponseHeadersRead).WaitAsync(Wait.Limit)));

        HttpResponseMessage[] stalled =
            [.. await StallAsync("channels/long/frames.csv", 9), .. await StallAsync($"{chart}&points=5000", 9)];

        Assert.All(stalled, response => Assert.Equal(HttpStatusCode.OK, response.StatusCode));
        foreach (var path in new[] { $"{chart}&points=10", "channels/news/preview.jpg", "/metrics", "channels/news/frames.csv" })
        {
            Assert.Equal(HttpStatusCode.OK, (await server.Api.Http.GetAsync(path)).StatusCode);
        }

        Assert.Equal(1 + (Segments * Segment.Length), (await stalled[0].Content.ReadAsStringAsync()).Count(c => c == '\n'));
        Array.ForEach(stalled, response => response.Dispose());
    }

    [Fact]
    public async Task Past_the_limit_a_download_is_refused_and_a_chart_is_not()
    {
        await using var services = new ServiceCollection().AddLogging().BuildServiceProvider();
        var limits = new CostlyRequests(context => context.Response.Body.WriteAsync(new byte[100]).AsTask(), TimeProvider.System);
        async Task<int> RequestAsync(RequestClass kind, Stream body)
        {
            var context = new DefaultHttpContext { RequestServices = services, Response = { Body = body } };
            context.SetEndpoint(new Endpoint(null, new EndpointMetadataCollection(kind), null));
            await limits.InvokeAsync(context);
            return context.Response.StatusCode;
        }

        var clients = Enumerable.Range(0, ApiLimits.Downloads.Open)
            .Select(_ => new Pipe(new PipeOptions(pauseWriterThreshold: 1, resumeWriterThreshold: 1))).ToList();
        var stalled = clients.ConvertAll(client => RequestAsync(ApiLimits.Downloads, client.Writer.AsStream()));

        Assert.Equal(200, await RequestAsync(ApiLimits.Queries, Stream.Null));
        Assert.Equal(429, await RequestAsync(ApiLimits.Downloads, Stream.Null));
        clients.ForEach(client => client.Reader.Complete());
        await Task.WhenAll(stalled);
        Assert.Equal(200, await RequestAsync(ApiLimits.Downloads, Stream.Null));
    }

    private static async ValueTask<Stream> ConnectAsync(SocketsHttpConnectionContext context, CancellationToken cancel)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { ReceiveBufferSize = 128 << 10 };
        await socket.ConnectAsync(context.DnsEndPoint, cancel);
        return new NetworkStream(socket, ownsSocket: true);
    }
}
