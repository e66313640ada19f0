using Framewatch.Server;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Framewatch.EndToEndTests;

public sealed class ServersPageTests(Chromium chromium) : BrowserTest(chromium)
{
    private protected override Engine Engine => Engine.Postgres;

    [Fact]
    public async Task An_admin_sees_another_servers_channel_catch_up_and_drains_that_server()
    {
        await using var other = await Server.JoinedByAsync("<b>two");
        await using var node = await ScriptedNode.ConnectAsync(other.GrpcAddress, "news", unpaced: false);
        await node.SendAsync(new Footage(), 0, 10, node.Now.AddMinutes(-10.5));
        await Page.GotoAsync("/channels/news");
        await Expect(Page.GetByText("Behind by")).ToBeVisibleAsync();

        await Page.GotoAsync("/system");
        var row = Page.GetByRole(AriaRole.Row).Filter(new() { Has = Page.Locator("strong", new() { HasText = "<b>two" }) });
        await row.GetByRole(AriaRole.Button, new() { Name = "Drain" }).ClickAsync();
        await Expect(row).ToContainTextAsync("Draining");
        Assert.True(other.Get<MemberState>().IsDraining);
        await row.GetByRole(AriaRole.Button, new() { Name = "Resume" }).ClickAsync();
        await Wait.UntilAsync(() => !other.Get<MemberState>().IsDraining);
    }
}
