using System.Text.RegularExpressions;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Framewatch.EndToEndTests;

public sealed class HeadendPageTests(Chromium chromium) : BrowserTest(chromium)
{
    [Fact]
    public async Task The_wall_tells_when_a_channel_was_seen_and_the_timeline_blames_the_network()
    {
        using var folder = new TempFolder();
        var port = Playout.FreePort();
        await Server.Api.WatchOnlyAsync("transport", "no_video");
        using var playout = new Playout(await Streams.MultiplexAsync(folder["mux.ts"]), Streams.MultiplexRate, rtp: true, port);
        await using var node = ChildProcess.Framewatch(
            "node", "--server", $"{Server.GrpcAddress}", "--round-robin", "1", "--dwell", "1", "--channel",
            $"News=udp://127.0.0.1:{port}?program=101", $"Sport=udp://127.0.0.1:{port}?program=102");

        await Page.GotoAsync("/");
        await Expect(Tile("News")).ToContainTextAsync(new Regex(@"Last seen \d+ s ago"));
        await Page.GotoAsync("/channels/News?last=5m");
        await Expect(Named(AriaRole.Region, "Transport stream")).ToContainTextAsync("Programme 101 News");
        await Expect(Named(AriaRole.Group, "Transport").Locator("[data-state=green]").First).ToBeVisibleAsync();

        playout.LoseOneIn = 5;
        await Expect(Fact("1.4 Continuity")).ToBeVisibleAsync();
        playout.LoseOneIn = 1;

        await Expect(Named(AriaRole.Group, "Transport").GetByTitle("1.4 Continuity").First)
            .ToHaveAttributeAsync("data-state", "red");
        await Expect(Page.Locator(".diagnosis")).ToContainTextAsync("look at the network");
        await Page.Locator(".diagnosis select").SelectOptionAsync("Sport");
        await Expect(Named(AriaRole.Group, "Feed's transport").GetByTitle("No packets").First).ToBeVisibleAsync();
    }
}
