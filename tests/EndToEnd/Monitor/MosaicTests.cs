using System.Text.Json;
using System.Text.RegularExpressions;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Framewatch.EndToEndTests;

public sealed class MosaicTests(Chromium chromium) : BrowserTest(chromium)
{
    private ILocator Names => Page.Locator(".tile-caption strong");

    [Fact]
    public async Task The_first_node_brings_tiles_that_move_and_turn_red()
    {
        await Page.GotoAsync("/");
        await Expect(Page.Locator("code").First)
            .ToContainTextAsync($"node --server http://127.0.0.1:{Server.GrpcAddress.Port} --channel");

        StartNode(("good", Chromium.Moving), ("failing", Chromium.Failing));
        await ExpectMotionAsync(Tile("failing").Locator("canvas"));
        await Expect(Tile("failing").Locator(".alarm-bar[data-state=red]")).ToContainTextAsync("Black");
        await ExpectStateAsync("failing", "red");
        await ExpectStateAsync("failing", "green");

        await ExpectStateAsync("good", "green");
        var picture = (await Tile("good").Locator("canvas").BoundingBoxAsync())!;
        Assert.Equal(4.0 / 3, picture.Width / picture.Height, 0.01);

        // The tone's amplitude is an eighth of full scale, which is -21 dB as RMS.
        await Expect(Tile("good").GetByRole(AriaRole.Meter)).ToHaveAttributeAsync("aria-valuenow", "-21");
    }

    [Fact]
    public async Task A_lost_server_or_node_is_never_shown_as_green()
    {
        var node = StartNode(("good", Chromium.Moving));
        await Page.GotoAsync("/");
        await ExpectStateAsync("good", "green");

        await Server.StopAsync();
        await ExpectStateAsync("good", "unknown");
        await Expect(Tile("good")).ToContainTextAsync("No link to the server");
        await Expect(Page.GetByRole(AriaRole.Alert)).ToContainTextAsync("Reconnecting");

        await Server.RestartAsync();
        await ExpectStateAsync("good", "green");
        await ExpectMotionAsync(Tile("good").Locator("canvas"));

        await node.KillAsync();
        await ExpectStateAsync("good", "unknown");
        await Expect(Tile("good")).ToContainTextAsync(new Regex(@"Last frame \d+ s ago"));

        await FollowAsync("System");
        await Expect(Named(AriaRole.Region, "Servers")).ToContainTextAsync("sqlite");
        await Expect(Named(AriaRole.Region, "Nodes").GetByRole(AriaRole.Row).Filter(new() { HasText = "rack" }))
            .ToContainTextAsync("Away");
        await PressAsync("Delete channel good");
        await SubmitAsync("Delete");
        await FollowAsync("Mosaic");
        await Expect(Named(AriaRole.Heading, "Add your first node")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task A_slow_link_is_named_and_its_previews_still_move()
    {
        StartNode(("good", Chromium.Moving));
        var network = await Page.Context.NewCDPSessionAsync(Page);
        Task<JsonElement?> LimitAsync(int byteRate) => network.SendAsync(
            "Network.emulateNetworkConditions",
            new() { ["offline"] = false, ["latency"] = 150, ["downloadThroughput"] = byteRate, ["uploadThroughput"] = byteRate });

        // Chromium slows only sockets that were opened under some limit.
        await network.SendAsync("Network.enable");
        await LimitAsync(1_000_000);
        await Page.GotoAsync("/");
        await ExpectStateAsync("good", "green");

        await LimitAsync(16_000);
        await Expect(Named(AriaRole.Status, "Link to the server")).ToHaveTextAsync("Slow link");
        await PressAsync("Wall");
        await Expect(Page.Locator(".mosaic > header")).ToContainTextAsync("Slow link");
        await ExpectMotionAsync(Tile("good").Locator("canvas"));
        await ExpectStateAsync("good", "green");
    }

    [Fact]
    public async Task Tiles_are_filtered_grouped_arranged_saved_and_put_on_a_wall()
    {
        StartNode(("box 10", Chromium.Moving), ("box 2", Chromium.Moving), ("dark", Chromium.Black));
        await Page.GotoAsync("/");
        await Expect(Names).ToHaveTextAsync(["box 2", "box 10", "dark"]);

        await Named(AriaRole.Searchbox, "Search channels").FillAsync("BOX 1");
        await Expect(Names).ToHaveTextAsync(["box 10"]);
        await Named(AriaRole.Searchbox, "Search channels").ClearAsync();
        await ExpectStateAsync("dark", "red");
        await PressAsync("Faults only");
        await Expect(Names).ToHaveTextAsync(["dark"]);
        await Page.GoBackAsync();

        await Tile("dark").DragToAsync(Tile("box 2"));
        await PressAsync("Arrange");
        await Tile("box 2").GetByLabel("Move later").ClickAsync();
        await Tile("box 10").GetByLabel("Enlarge").ClickAsync();
        await PressAsync("Save layout");
        await Named(AriaRole.Textbox, "Name").FillAsync("Night & day");
        await SubmitAsync("Save");

        await FollowAsync("Settings");
        await FollowAsync("Groups");
        await PressAsync("New group");
        await Named(AriaRole.Textbox, "Name").FillAsync("Rack 1");
        await Named(AriaRole.Checkbox, "dark").CheckAsync();
        await Named(AriaRole.Checkbox, "box 10").CheckAsync();
        await SubmitAsync("Save");

        // Another screen has only the address.
        await Page.EvaluateAsync("localStorage.clear()");
        await Page.GotoAsync("/?layout=Night+%26+day");
        await Expect(Names).ToHaveTextAsync(["dark", "box 10", "box 2"]);
        Assert.True((await Tile("box 10").BoundingBoxAsync())!.Width > 2 * (await Tile("dark").BoundingBoxAsync())!.Width);
        await Named(AriaRole.Combobox, "Group").SelectOptionAsync("Rack 1");
        await Expect(Names).ToHaveTextAsync(["dark", "box 10"]);

        await PressAsync("Wall");
        await Expect(Named(AriaRole.Navigation, "Main")).ToBeHiddenAsync();
        await Expect(Tile("box 10")).ToBeInViewportAsync(new() { Ratio = 0.99f });
        await Page.Keyboard.PressAsync("Escape");
        await Expect(Named(AriaRole.Navigation, "Main")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task A_wall_shows_64_tiles_at_once_and_no_page_is_wider_than_a_phone()
    {
        var longName = new string('W', 64);
        await Task.WhenAll(Enumerable.Range(1, 64).Select(number => $"box {number}").Append(longName).Select(async name =>
        {
            await using var node = await ScriptedNode.ConnectAsync(Server.GrpcAddress, name);
            await node.SendAsync(new Footage { Black = (0, 60) }, 0, name == longName ? 60 : 1);
            await node.CloseAsync();
        }));

        await Page.GotoAsync("/");
        await Expect(Page.GetByText("Page 1 of 2")).ToBeVisibleAsync();
        await PressAsync("Wall");
        await PressAsync("Next page");
        await Expect(Names).ToHaveCountAsync(1);
        await PressAsync("Previous page");
        await Expect(Names).ToHaveCountAsync(64);
        await PressAsync("Leave the wall");
        await Named(AriaRole.Searchbox, "Search channels").FillAsync("box");
        await PressAsync("Wall");
        await Expect(Names).ToHaveCountAsync(64);
        await Expect(Tile("box 64")).ToBeInViewportAsync(new() { Ratio = 0.99f });
        await PressAsync("Leave the wall");

        var alarm = Assert.Single(await Server.Api.ItemsAsync("alarms"));
        (string Path, string Loaded)[] pages =
        [
            ("/", ".tile"), ($"/channels/{longName}", ".strips"), ("/alarms", "td"), ($"/alarms/{alarm["id"]}", ".facts"),
            ($"/settings/channels/{longName}", "td"), ("/settings/changes", "td"), ("/system", "td"),
        ];
        await Page.GotoAsync("/nowhere");
        await Expect(Named(AriaRole.Heading, "There is no such page")).ToBeVisibleAsync();
        await Page.SetViewportSizeAsync(360, 740);
        foreach (var (path, loaded) in pages)
        {
            await Page.GotoAsync(path);
            await Page.Locator(loaded).First.WaitForAsync();
            Assert.Equal((path, 360), (path, await Page.Locator("main").EvaluateAsync<int>("main => main.scrollWidth")));
        }
    }
}
