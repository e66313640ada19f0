using System.Collections.Concurrent;
using Framewatch.Analysis;
using Microsoft.Playwright;

namespace Framewatch.EndToEndTests;

/// <summary>
/// A server of its own and a browser window. A test also fails if the page throws, breaks its content security policy, or asks
/// another host for anything.
/// </summary>
[Collection(nameof(Chromium))]
public abstract class BrowserTest(Chromium chromium) : IAsyncLifetime
{
    private readonly ConcurrentQueue<string> faults = new();
    private readonly List<ChildProcess> nodes = [];
    private IBrowserContext context = null!;

    protected Chromium Chromium => chromium;

    protected IPage Page { get; private set; } = null!;

    private protected TestServer Server { get; private set; } = null!;

    private protected virtual Engine Engine => Engine.Sqlite;

    public async Task InitializeAsync()
    {
        Server = await TestServer.StartAsync(Engine, Configure);
        await Server.Api.WatchOnlyAsync("black");
        context = await chromium.Browser.NewContextAsync(new()
        {
            BaseURL = $"{Server.HttpAddress}",

            // As a user does who has compared the fingerprint of a certificate that the server made.
            IgnoreHTTPSErrors = Server.Fingerprint is not null,
            Locale = "en-GB",
            TimezoneId = "Asia/Kolkata",
            Permissions = ["clipboard-read", "clipboard-write"],
        });
        context.SetDefaultTimeout((float)Wait.Limit.TotalMilliseconds);
        Page = await context.NewPageAsync();
        Page.PageError += (_, error) => faults.Enqueue(error);
        Page.Console += (_, message) =>
            Note(message.Text.Contains("Content Security Policy", StringComparison.Ordinal), message.Text);
        Page.Request += (_, request) => Note(!Server.HttpAddress.IsBaseOf(new Uri(request.Url)), request.Url);
    }

    public async Task DisposeAsync()
    {
        await context.CloseAsync();
        foreach (var node in nodes)
        {
            await node.DisposeAsync();
        }

        await Server.DisposeAsync();
        Assert.Empty(faults);
    }

    protected virtual Framewatch.Server.ServerSettings Configure(Framewatch.Server.ServerSettings settings) => settings;

    /// <summary>Starts a real node, named <c>rack</c>, that plays each clip in a loop.</summary>
    private protected ChildProcess StartNode(params (string Channel, string Clip)[] channels)
    {
        nodes.Add(ChildProcess.Framewatch(
        [
            "node", "--name", "rack", "--server", $"{Server.GrpcAddress}",
            .. channels.SelectMany(channel => new[] { "--channel", $"{channel.Channel}={channel.Clip}" }),
        ]));
        return nodes[^1];
    }

    protected static string TitleOf(string kind) => AlarmKinds.Find(kind)!.Title;

    protected ILocator Named(AriaRole role, string name) => Page.GetByRole(role, new() { Name = name, Exact = true });

    protected ILocator Tile(string channel) => Named(AriaRole.Article, channel);

    protected ILocator Fact(string name) => Page.Locator($".facts dt:text-is('{name}') + dd");

    protected Task PressAsync(string button) => Named(AriaRole.Button, button).First.ClickAsync();

    protected Task FollowAsync(string link) => Named(AriaRole.Link, link).First.ClickAsync();

    /// <summary>Submits the open dialog, and waits for it to close.</summary>
    protected async Task SubmitAsync(string button)
    {
        await Page.GetByRole(AriaRole.Dialog).GetByRole(AriaRole.Button, new() { Name = button, Exact = true }).ClickAsync();
        await Assertions.Expect(Page.GetByRole(AriaRole.Dialog)).ToHaveCountAsync(0);
    }

    protected Task ExpectStateAsync(string channel, string state) =>
        Assertions.Expect(Tile(channel)).ToHaveAttributeAsync("data-state", state);

    /// <summary>Drags between two points, given as shares of the element's width and height.</summary>
    protected async Task DragAsync(ILocator element, (float X, float Y) from, (float X, float Y) to)
    {
        await element.ScrollIntoViewIfNeededAsync();
        var box = (await element.BoundingBoxAsync())!;
        await Page.Mouse.MoveAsync(box.X + (from.X * box.Width), box.Y + (from.Y * box.Height));
        await Page.Mouse.DownAsync();
        await Page.Mouse.MoveAsync(box.X + (to.X * box.Width), box.Y + (to.Y * box.Height), new() { Steps = 4 });
        await Page.Mouse.UpAsync();
    }

    /// <summary>Waits until a canvas has shown several different pictures.</summary>
    protected static Task ExpectMotionAsync(ILocator canvas)
    {
        HashSet<string> seen = [];
        return Wait.ForAsync(
            async () => seen.Add(await canvas.EvaluateAsync<string>("canvas => canvas.toDataURL()")),
            _ => seen.Count >= 5,
            "a canvas to move");
    }

    private void Note(bool isFault, string what)
    {
        if (isFault)
        {
            faults.Enqueue(what);
        }
    }
}
