using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using Framewatch.Server;
using Microsoft.AspNetCore.Routing;
using Microsoft.EntityFrameworkCore;

namespace Framewatch.EndToEndTests;

public sealed class ApiTests
{
    private const string Day = "from=2026-03-01T00:00:00Z&to=2026-03-02T00:00:00Z";

    [Theory]
    [InlineData(Engine.Sqlite)]
    [InlineData(Engine.Postgres)]
    public async Task A_wrong_request_gets_problem_details_that_name_the_cause(Engine engine)
    {
        (string Path, int Status, string Cause)[] cases =
        [
            ("nothing", 404, "no route"),
            ("channels/sport", 404, "no channel named 'sport'"),
            ("channels/sport/frames.csv", 404, "no channel named 'sport'"),
            ("channels/news/preview.jpg", 404, "no picture"),
            ("channels/news/preview.jpg?width=0", 400, "width is 0"),
            ("channels/news/history", 400, "from"),
            ("channels/news/history?from=yesterday&to=today", 400, "2026-03-01T10:00:00Z"),
            ($"channels/news/history?{Day}&points=5001", 400, "1 to 5000"),
            ($"channels/news/history?{Day}&metrics=blur,blurr", 400, "no metric 'blurr'"),
            ("channels/news/history?from=2020-01-01&to=2026-01-01", 400, "the limit is 400"),
            ("channels/news/history?from=0001-01-01&to=0001-01-02", 400, "1970"),
            ("channels/news/frames.csv?from=2026-03-02&to=2026-03-01", 400, "later than"),
            ("channels/news/frames.csv?from=2026-03-01&to=2026-03-09", 400, "the limit is 7"),
            ("channels/news/gaps?cursor=1_x", 400, "cursor"),
            ("changes?cursor=1_x", 400, "cursor"),
            ("prediction/bitrate?ssim=0.8&at=100&curves=a%00b", 404, "no curve set"),
            ("alarms?limit=0", 400, "limit is 0"),
            ("alarms?cursor=99999999999999999999_a", 400, "cursor"),
            ("alarms?severity=blue", 400, "yellow or red"),
            ("alarms?channel=a%00b", 400, "control character"),
            ("alarms/abc", 404, "no alarm 'abc'"),
            ("live", 400, "WebSocket"),
        ];
        await using var server = await TestServer.StartAsync(engine);
        await StoredHistory.CreateAsync(server, "news");
        foreach (var (path, status, cause) in cases)
        {
            using var response = await server.Api.Http.GetAsync(path);
            Assert.Equal((path, status), (path, (int)response.StatusCode));
            Assert.Contains(cause, await DetailAsync(response));
        }

        // The migrations are those of the model.
        await using var db = server.Get<Database>().Read();
        Assert.False(db.Database.HasPendingModelChanges());
    }

    [Fact]
    public async Task Requests_past_the_limits_of_size_and_rate_are_refused()
    {
        await using var server = await TestServer.StartAsync(
            change: settings => settings with { Limits = new LimitSettings { RequestsPerSecond = 2 } });
        using var request = new HttpRequestMessage(HttpMethod.Put, "groups/all")
        {
            Content = new StringContent(new string(' ', ApiLimits.MaxBodyBytes + 1), Encoding.UTF8, "application/json"),
            Headers = { ExpectContinue = true },
        };
        using var large = await server.Api.Http.SendAsync(request);
        Assert.Equal(HttpStatusCode.RequestEntityTooLarge, large.StatusCode);
        Assert.Contains($"{ApiLimits.MaxBodyBytes}", await DetailAsync(large));

        var refused = await Wait.ForAsync(
            () => server.Api.Http.GetAsync("catalog"), response => response.StatusCode == HttpStatusCode.TooManyRequests);
        Assert.Contains("limits.requests_per_second", await DetailAsync(refused));
        Assert.NotNull(refused.Headers.RetryAfter);
        Assert.Equal(HttpStatusCode.OK, (await server.Api.Http.GetAsync("/healthz")).StatusCode);
        Assert.Equal(HttpStatusCode.OK, (await server.Api.Http.GetAsync("/readyz")).StatusCode);
    }

    [Fact]
    public async Task OpenApi_describes_every_route_and_the_fleet_is_listed()
    {
        await using var server = await TestServer.StartAsync(change: settings => settings with { Name = "lab-a", Threads = 3 });
        var document = await server.Api.GetAsync("openapi.json");
        var routes = server.Get<EndpointDataSource>().Endpoints.OfType<RouteEndpoint>()
            .Select(endpoint => endpoint.RoutePattern.RawText!.Replace(":int", "").TrimEnd('/'))
            .Where(route => route.StartsWith("/api/v1/", StringComparison.Ordinal) && !route.Contains("openapi"));
        Assert.Equal(routes.Distinct().Order(), document["paths"]!.AsObject().Select(path => path.Key).Order());
        Assert.Equal(
            "date-time", (string?)document["components"]!["schemas"]!["AlarmView"]!["properties"]!["started_at"]!["format"]);

        await using var node = await ScriptedNode.ConnectAsync(server.GrpcAddress, "<b>Süd & 1<b>", name: "rack-1");
        await node.SendAsync(new Footage(), 0, 1);
        await node.AcknowledgedAsync(1);
        var listed = Assert.Single(await server.Api.ItemsAsync("nodes"));
        Assert.Equal(
            ("rack-1", true, "lab-a", "<b>Süd & 1<b>"),
            ((string)listed["name"]!, (bool)listed["connected"]!, (string)listed["server"]!, (string)listed["channels"]![0]!));
        var self = Assert.Single(await server.Api.ItemsAsync("servers"));
        Assert.Equal(
            ("lab-a", "sqlite", 3, 1),
            ((string)self["name"]!, (string)self["database"]!, (int)self["workers"]!, (int)self["channels"]!));
        Assert.Equal(
            [0xFF, 0xD8],
            (await server.Api.Http.GetByteArrayAsync($"channels/{Uri.EscapeDataString("<b>Süd & 1<b>")}/preview.jpg"))[..2]);
    }

    [Fact]
    public async Task A_database_of_a_newer_release_or_a_damaged_file_is_left_alone()
    {
        await using var server = await TestServer.StartAsync();
        await server.Get<Database>().WriteAsync(
            db => db.Database.ExecuteSqlRawAsync("INSERT INTO __EFMigrationsHistory VALUES ('30000101000000_Later', '99')"),
            default);
        Assert.Contains("newer Framewatch", (await Assert.ThrowsAsync<ServerStartException>(server.RestartAsync)).Message);

        var (file, junk) = (Path.Combine(server.Database.Data, "framewatch.db"), new string('x', 5000));
        await File.WriteAllTextAsync(file, junk);
        Assert.Contains("not a database", (await Assert.ThrowsAsync<ServerStartException>(server.RestartAsync)).Message);
        Assert.Equal(junk, await File.ReadAllTextAsync(file));
    }

    private static async Task<string> DetailAsync(HttpResponseMessage response)
    {
        Assert.Equal("application/problem+json", response.Content.Headers.ContentType?.MediaType);
        return (string)JsonNode.Parse(await response.Content.ReadAsStringAsync())!["detail"]!;
    }
}
