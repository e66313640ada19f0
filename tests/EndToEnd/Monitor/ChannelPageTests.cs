using System.Globalization;
using System.Text.RegularExpressions;
using System.Web;
using Framewatch.Analysis;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Framewatch.EndToEndTests;

public sealed class ChannelPageTests(Chromium chromium) : BrowserTest(chromium)
{
    private ILocator BlackChart => Named(AriaRole.Region, Metrics.Find("black")!.Title);

    [Fact]
    public async Task A_channel_shows_every_metric_live_and_its_view_can_be_shared()
    {
        StartNode(("news #1?", Chromium.Failing));
        await Page.GotoAsync("/");
        await Tile("news #1?").Locator("canvas").ClickAsync(new() { Force = true });

        await ExpectMotionAsync(Page.Locator(".viewer canvas"));
        await Expect(Fact("Format")).ToHaveTextAsync("160×90p25");
        await Expect(Fact("Compression")).ToContainTextAsync(":1");
        await Expect(Page.Locator(".chart")).ToHaveCountAsync(Metrics.All.Count(metric => metric.Labels is null));
        await Named(AriaRole.Searchbox, "Find a metric").FillAsync("black");
        await BlackChart.ScrollIntoViewIfNeededAsync();
        await Expect(BlackChart.GetByTitle("Red threshold")).ToHaveTextAsync($"≥{AlarmKinds.Find("black")!.Default.Red}");
        await Expect(BlackChart.Locator("output[data-state=red]")).ToBeVisibleAsync();
        await Expect(Named(AriaRole.Group, "Segments").Locator("[data-state=red]").First).ToBeVisibleAsync();

        await PressAsync("Copy a link to these times");
        await Page.GotoAsync(await Page.EvaluateAsync<string>("navigator.clipboard.readText()"));
        await Expect(Named(AriaRole.Button, "Go live")).ToBeVisibleAsync();
        await Expect(Named(AriaRole.Searchbox, "Find a metric")).ToHaveValueAsync("black");
        await Expect(Named(AriaRole.Group, "Alarms").GetByRole(AriaRole.Link).First)
            .ToHaveAttributeAsync("title", new Regex("^Black"));
    }

    [Fact]
    public async Task Once_the_programme_is_read_a_still_is_drawn_as_a_scene_and_as_a_note_with_its_reason()
    {
        await Server.Api.WatchOnlyAsync("freeze");
        await Page.GotoAsync("/settings");
        await Page.GetByLabel("Read the programme").CheckAsync();
        await Named(AriaRole.Combobox, $"{TitleOf("freeze")}: the programme may explain it").SelectOptionAsync("Always");
        await Named(AriaRole.Textbox, $"{TitleOf("freeze")}: Yellow after (s)").FillAsync("0.5");
        await PressAsync("Apply");
        await Expect(Page.GetByText("Applied", new() { Exact = true })).ToBeVisibleAsync();
        var start = DateTimeOffset.UtcNow.AddMinutes(-10);
        await using var node = await ScriptedNode.ConnectAsync(Server.GrpcAddress, "news");
        await node.SendAsync(new Footage { Still = (75, 150) }, 0, 200, start);
        await node.CloseAsync();

        await Page.GotoAsync($"/channels/news?metric=freeze&from={Api.Time(start)}&to={Api.Time(start.AddSeconds(8))}");

        await Expect(Named(AriaRole.Group, "Scene").Locator(".is-still")).ToHaveTextAsync("Still");
        var reason = (string?)Assert.Single(await Server.Api.ItemsAsync("notes"))["reason"];
        await Expect(Named(AriaRole.Group, "Notes")).ToHaveTextAsync($"{TitleOf("freeze")}: {reason}");
        await Expect(Named(AriaRole.Group, "Alarms").GetByRole(AriaRole.Link)).ToHaveCountAsync(0);
    }

    [Fact]
    public async Task A_spike_of_one_frame_shows_in_a_month_and_zooms_down_to_that_frame()
    {
        var start = DateTimeOffset.UtcNow.Date.AddDays(-2).AddMinutes(61);
        var spike = new DateTimeOffset(start.AddSeconds(4), TimeSpan.Zero);
        await using var node = await ScriptedNode.ConnectAsync(Server.GrpcAddress, "news");
        await node.SendAsync(new Footage(64, 48) { Black = (100, 101) }, 0, 700, spike.AddSeconds(-4));
        await node.CloseAsync();

        await Page.GotoAsync("/channels/news?last=30d&metric=black&focus=black");
        await Expect(Named(AriaRole.Region, "Timeline")).ToContainTextAsync("Min, mean and max");
        await Expect(Named(AriaRole.Button, "Zoom in to 7 days to download the frames")).ToBeDisabledAsync();
        await PointAtChartAsync();
        await Expect(BlackChart).ToContainTextAsync(new Regex("min 0.* max 1"));

        var around = $"from={Api.Time(spike.AddSeconds(-2))}&to={Api.Time(spike.AddSeconds(2))}";
        await Page.GotoAsync($"/channels/news?metric=black&focus=black&{around}");
        await PointAtChartAsync();
        await DragAsync(BlackChart.Locator(".u-over"), (0.4f, 0.5f), (0.6f, 0.5f));
        await Expect(Page.GetByRole(AriaRole.Button, new() { NameRegex = new Regex(@"06:31:03 \+ [78]\d\d ms") }))
            .ToBeVisibleAsync();
        await Expect(Page.Locator(".history[aria-busy=false]")).ToContainTextAsync("Every frame");
        await PointAtChartAsync();
        await Expect(BlackChart).ToContainTextAsync("frame 100");
        await Expect(BlackChart.Locator("output[data-state=red]")).Not.ToContainTextAsync("max");
    }

    [Fact]
    public async Task A_drag_zooms_to_its_whole_span_though_the_thresholds_arrive_during_it()
    {
        var start = DateTimeOffset.UtcNow.AddMinutes(-10);
        await using var node = await ScriptedNode.ConnectAsync(Server.GrpcAddress, "news");
        await node.SendAsync(new Footage(64, 48), 0, 100, start);
        await node.CloseAsync();
        var dragging = new TaskCompletionSource();
        await Page.RouteAsync("**/channels/news/settings", async route =>
        {
            await dragging.Task;
            await route.ContinueAsync();
        });
        await Page.GotoAsync($"/channels/news?metric=black&focus=black&from={Api.Time(start)}&to={Api.Time(start.AddSeconds(4))}");
        var (plot, unzoomed) = (BlackChart.Locator(".u-over"), Page.Url);
        await PointAtChartAsync();
        var width = (await plot.BoundingBoxAsync())!.Width;
        Task PointAtAsync(float share) => plot.HoverAsync(new() { Position = new() { X = share * width, Y = 20 } });

        await PointAtAsync(0.25f);
        await Page.Mouse.DownAsync();
        await PointAtAsync(0.35f);
        await Page.RunAndWaitForRequestFinishedAsync(
            () => Task.Run(dragging.SetResult),
            new() { Predicate = request => request.Url.EndsWith("/news/settings", StringComparison.Ordinal) });
        await PointAtAsync(0.5f);
        await PointAtAsync(0.6f);
        await PointAtAsync(0.75f);
        await Page.Mouse.UpAsync();

        await Expect(Page).Not.ToHaveURLAsync(unzoomed);
        var query = HttpUtility.ParseQueryString(new Uri(Page.Url).Query);
        double Seconds(string end) => (DateTimeOffset.Parse(query[end]!, CultureInfo.InvariantCulture) - start).TotalSeconds;
        Assert.Equal(1, Seconds("from"), 0.05);
        Assert.Equal(3, Seconds("to"), 0.05);
        await Page.Mouse.MoveAsync(0, 0);
        await Expect(BlackChart.GetByTitle("Red threshold")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task A_channel_that_is_catching_up_has_no_hole_between_its_stored_and_its_live_frames()
    {
        var (footage, start) = (new Footage(), DateTimeOffset.UtcNow.AddMinutes(-1));
        var state = Named(AriaRole.Group, "State").GetByRole(AriaRole.Button);
        await using var node = await ScriptedNode.ConnectAsync(Server.GrpcAddress, "news");
        await node.SendAsync(footage, 0, 75, start);
        await node.AcknowledgedAsync(75);

        // The page's first answer is as if only one second had been stored by then.
        await Page.RouteAsync(
            "**/news/history?*",
            route => route.ContinueAsync(
                new() { Url = Regex.Replace(route.Request.Url, "to=[^&]*", $"to={Api.Time(start.AddSeconds(0.98))}") }),
            new() { Times = 1 });
        await Page.GotoAsync($"/channels/news?from={Api.Time(start.AddSeconds(-1))}&to={Api.Time(start.AddMinutes(2.2))}");
        await Expect(state).ToHaveAttributeAsync("title", new Regex("^OK .* for 1 s$"));
        await node.SendAsync(footage, 75, 100, start);

        await Expect(state.First).ToHaveAttributeAsync("title", new Regex("^OK .* for 4 s$"));
    }

    [Fact]
    public async Task Frames_that_came_while_the_link_was_cut_are_filled_in()
    {
        IWebSocketRoute? socket = null;
        var cut = false;
        await Page.RouteWebSocketAsync("**/live", route =>
        {
            socket = route;
            _ = Volatile.Read(ref cut) ? (object)route.CloseAsync() : route.ConnectToServer();
        });
        var (footage, start) = (new Footage(), DateTimeOffset.UtcNow.AddSeconds(-6));
        var state = Named(AriaRole.Group, "State").GetByRole(AriaRole.Button);
        Task ExpectUnbrokenAsync(int seconds) =>
            Expect(state.Last).ToHaveAttributeAsync("title", new Regex($"^OK .* for {seconds} s$"));

        await using var node = await ScriptedNode.ConnectAsync(Server.GrpcAddress, "news");
        await node.SendAsync(footage, 0, 50, start);
        await Page.GotoAsync($"/channels/news?from={Api.Time(start.AddSeconds(-1))}&to={Api.Time(start.AddMinutes(2))}");
        await ExpectUnbrokenAsync(2);

        Volatile.Write(ref cut, true);
        await socket!.CloseAsync();
        await Expect(Named(AriaRole.Status, "Link to the server")).ToHaveTextAsync("Offline");
        await node.SendAsync(footage, 50, 100, start);

        Volatile.Write(ref cut, false);
        await Expect(Named(AriaRole.Status, "Link to the server")).Not.ToHaveTextAsync("Offline");
        await node.SendAsync(footage, 100, 150, start);
        await ExpectUnbrokenAsync(6);
    }

    /// <summary>A chart is drawn only once it is on screen, and the strips above it may push it off.</summary>
    private async Task PointAtChartAsync()
    {
        await Expect(Named(AriaRole.Group, "Scene")).ToBeVisibleAsync();
        await BlackChart.Locator(".plot").ScrollIntoViewIfNeededAsync();
        await BlackChart.Locator(".u-over").HoverAsync();
    }
}
