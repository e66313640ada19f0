using System.Net;

namespace Framewatch.EndToEndTests;

public sealed class PageServingTests
{
    [Fact]
    public async Task A_shared_link_gets_the_page_and_a_wrong_route_or_file_does_not()
    {
        await using var server = await TestServer.StartAsync();
        var http = server.Api.Http;
        using var asset = await http.GetAsync("/assets/gone.js");
        Assert.Equal(HttpStatusCode.NotFound, asset.StatusCode);

        http.DefaultRequestHeaders.Accept.ParseAdd("text/html");
        using var route = await http.GetAsync("/api/v1/nothing");
        Assert.Equal(HttpStatusCode.NotFound, route.StatusCode);
        Assert.Equal("application/problem+json", route.Content.Headers.ContentType?.MediaType);

        using var page = await http.GetAsync("/channels/box.1");
        Assert.Contains("<title>Framewatch</title>", await page.Content.ReadAsStringAsync());
        Assert.StartsWith("default-src 'self';", Assert.Single(page.Headers.GetValues("Content-Security-Policy")));

        http.DefaultRequestHeaders.IfNoneMatch.Add(page.Headers.ETag!);
        using var again = await http.GetAsync("/");
        Assert.Equal(HttpStatusCode.NotModified, again.StatusCode);
    }
}
