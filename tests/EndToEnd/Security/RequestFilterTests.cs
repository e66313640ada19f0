using System.Net;
using System.Net.Http.Json;
using System.Net.WebSockets;
using Framewatch.Server;
using Grpc.Core;
using Grpc.Net.Client;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace Framewatch.EndToEndTests;

public sealed class RequestFilterTests
{
    [Fact]
    public async Task An_open_server_refuses_foreign_hosts_and_origins_and_closes_for_good_with_its_first_credential()
    {
        await using var server = await TestServer.StartAsync();
        var own = server.HttpAddress.GetLeftPart(UriPartial.Authority);
        await GetAsync(server, ("Host", $"localhost:{server.HttpAddress.Port}")).IsAsync(HttpStatusCode.OK);
        await GetAsync(server, ("Origin", own)).IsAsync(HttpStatusCode.OK);
        foreach (var host in new[] { "other.example", "localhost.other.example", "127.0.0.1.other.example" })
        {
            Assert.Contains("Host header", await GetAsync(server, ("Host", host)).IsAsync(HttpStatusCode.Forbidden));
        }

        foreach (var origin in new[] { "https://other.example", "null", "http://127.0.0.1:1", $"{own}.other.example" })
        {
            Assert.Contains("Origin header", await GetAsync(server, ("Origin", origin)).IsAsync(HttpStatusCode.Forbidden));
            await Assert.ThrowsAsync<WebSocketException>(() => LiveClient.ConnectAsync(server.HttpAddress, ("Origin", origin)));
        }

        Assert.Contains(
            "has none", await GetAsync(server, ("Authorization", "Bearer fw_x")).IsAsync(HttpStatusCode.Unauthorized));

        await using var guest = await LiveClient.ConnectAsync(server.HttpAddress, ("Origin", own));
        await server.AddUserAsync("ada", Role.Admin);
        await GetAsync(server).IsAsync(HttpStatusCode.Unauthorized);
        await guest.Closed.WaitAsync(Wait.Limit);

        await using var admin = await server.AdministerAsync();
        await admin.RemoveUserAsync("ada", default);
        await server.RestartAsync();
        await GetAsync(server).IsAsync(HttpStatusCode.Unauthorized);
    }

    [Fact]
    public async Task The_network_needs_credentials_and_gets_tls_unless_a_proxy_is_named()
    {
        using var folder = new TempFolder();
        var network = new ServerSettings { Data = folder.Path, Listen = "0.0.0.0", HttpPort = 0, GrpcPort = 0 };
        var proxied = network with { Tls = new() { Proxies = ["192.0.2.1"] } };
        foreach (var settings in new[] { network, proxied with { Listen = "127.0.0.1" } })
        {
            var refusal = await Assert.ThrowsAsync<ServerStartException>(() => ProcessingServer.StartAsync(settings));
            Assert.Contains("needs credentials", refusal.Message);
        }

        Assert.Equal((true, false, false), (network.UsesTls, proxied.UsesTls, new ServerSettings().UsesTls));
    }

    [Fact]
    public async Task Behind_a_proxy_the_client_is_the_one_that_it_saw_and_others_are_refused()
    {
        await using var first = await TestServer.StartAsync();
        using var proxy = first.With(await first.TokenAsync(Role.Admin));
        await first.StopAsync();
        var settings = first.Settings with { Tls = new() { Proxies = ["127.0.0.0/8"] }, PublicUrl = "https://watch.example" };
        await using var server = await ProcessingServer.StartAsync(settings);
        proxy.Http.DefaultRequestHeaders.Add("X-Forwarded-For", "198.51.100.1, 203.0.113.9");
        proxy.Http.DefaultRequestHeaders.Add("Origin", "https://watch.example");

        await proxy.Http.PutAsJsonAsync("groups/rack", new { channels = Array.Empty<string>() }).IsAsync(HttpStatusCode.OK);
        Assert.Equal("203.0.113.9", (string?)(await proxy.ItemsAsync("audit"))[0]["address"]);
        Assert.Equal($"https://watch.example:{server.GrpcAddress.Port}", (string?)(await proxy.GetAsync("node-address"))["url"]);
        using var fresh = new Api(server.HttpAddress);
        using var session = await fresh.Http.GetAsync("session");
        Assert.Matches("^__Host-.*; secure", Assert.Single(session.Headers.GetValues("Set-Cookie")));

        var direct = new DefaultHttpContext { RequestServices = server.Services };
        direct.Connection.RemoteIpAddress = IPAddress.Parse("192.0.2.7");
        direct.Request.Headers["X-Forwarded-For"] = "127.0.0.1";
        await new RequestFilter(_ => Task.CompletedTask, settings, server.Services.GetRequiredService<Credentials>())
            .InvokeAsync(direct);
        Assert.Equal(StatusCodes.Status403Forbidden, direct.Response.StatusCode);
    }

    [Fact]
    public async Task Past_the_limit_of_connections_the_page_says_so_and_nodes_carry_on()
    {
        await using var server =
            await TestServer.StartAsync(change: settings => settings with { Limits = new() { Connections = 1 } });
        var viewer = await LiveClient.ConnectAsync(server.HttpAddress);
        using var second = new Api(server.HttpAddress);
        Assert.Contains("limits.connections", await second.Http.GetAsync("channels").IsAsync(HttpStatusCode.TooManyRequests));

        await using var node = await ScriptedNode.ConnectAsync(server.GrpcAddress, "news");
        await node.SendAsync(new Footage(), 0, 2);
        await node.AcknowledgedAsync(2);

        await viewer.DisposeAsync();
        await Wait.ForAsync(
            async () =>
            {
                using var later = new Api(server.HttpAddress);
                using var response = await later.Http.GetAsync("channels");
                return response.StatusCode;
            },
            status => status == HttpStatusCode.OK);
    }

    [Fact]
    public async Task Nobody_can_hold_many_health_streams_and_no_message_may_be_compressed()
    {
        await using var server = await TestServer.StartAsync();
        using var channel = GrpcChannel.ForAddress(server.GrpcAddress, new() { HttpClient = server.Api.Http });
        var health = new Grpc.Health.V1.Health.HealthClient(channel);
        var gzip = new Metadata { { "grpc-internal-encoding-request", "gzip" } };
        var packed = await Assert.ThrowsAsync<RpcException>(() => health.CheckAsync(new(), gzip).ResponseAsync);
        Assert.Equal(StatusCode.Unimplemented, packed.StatusCode);

        using var end = new CancellationTokenSource(Wait.Limit);
        var refusal = await Assert.ThrowsAsync<RpcException>(async () =>
        {
            for (var open = 0; open < 40; open++)
            {
                await health.Watch(new(), cancellationToken: end.Token).ResponseStream.MoveNext();
            }
        });
        Assert.Equal(StatusCode.ResourceExhausted, refusal.StatusCode);
        Assert.Contains("limit of 32", refusal.Status.Detail);
        await end.CancelAsync();
    }

    [Theory]
    [InlineData("::ffff:192.0.2.7", "192.0.2.7")]
    [InlineData("2001:db8:1:2:3:4:5:6", "2001:db8:1:2::")]
    [InlineData("::1", "::1")]
    public void Limits_count_an_ipv6_network_as_one_client(string address, string client) =>
        Assert.Equal(IPAddress.Parse(client), RequestFilter.Client(IPAddress.Parse(address)));

    private static async Task<HttpResponseMessage> GetAsync(TestServer server, params (string Name, string Value)[] headers)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, "channels");
        Array.ForEach(headers, header => request.Headers.TryAddWithoutValidation(header.Name, header.Value));
        return await server.Api.Http.SendAsync(request);
    }
}
