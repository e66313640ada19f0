using System.Text;
using Framewatch.EndToEndTests.Integration;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Framewatch.EndToEndTests;

public sealed class SettingsPageTests(Chromium chromium) : BrowserTest(chromium)
{
    [Fact]
    public async Task Rules_and_drawn_masks_apply_live_and_are_recorded()
    {
        StartNode(("dark", Chromium.Black));
        await Page.GotoAsync("/");
        await ExpectStateAsync("dark", "red");

        await FollowAsync("Settings");
        await PressAsync("New profile");
        await Named(AriaRole.Textbox, "Name").FillAsync("Radio");
        await SubmitAsync("Create");
        await Expect(Page.GetByText("no channel yet")).ToBeVisibleAsync();
        await Named(AriaRole.Textbox, $"{TitleOf("black")}: Red").FillAsync("0,1");
        await PressAsync("Apply");
        await Expect(Page.GetByRole(AriaRole.Alert)).ToContainTextAsync("0.1");
        await Named(AriaRole.Textbox, $"{TitleOf("black")}: Red").ClearAsync();
        await Named(AriaRole.Checkbox, TitleOf("black")).UncheckAsync();
        await ApplyAsync();

        await FollowAsync("Channels");
        await Expect(Named(AriaRole.Combobox, "Channel")).ToHaveValueAsync("dark");
        await Named(AriaRole.Combobox, "Profile").SelectOptionAsync("Radio");
        await Expect(Named(AriaRole.Checkbox, TitleOf("black"))).Not.ToBeCheckedAsync();
        await DragAsync(Page.Locator(".mask-canvas"), (0.5f, 0.1f), (0.7f, 0.3f));
        await DragAsync(Page.Locator(".mask-canvas"), (0.6f, 0.2f), (0.7f, 0.2f));
        await Named(AriaRole.Textbox, "Name of the mask").FillAsync("clock");
        await ApplyAsync();

        var mask = Assert.Single(Server.Get<ChannelProfiles>().For("dark").Masks);
        Assert.Equal([0.6, 0.1, 0.2, 0.2], new[] { mask.X, mask.Y, mask.Width, mask.Height }.Select(side => Math.Round(side, 2)));
        await FollowAsync("Changes");
        await Expect(Page.Locator("tbody tr").Nth(0)).ToContainTextAsync("masks: added clock");
        await Expect(Page.Locator("tbody tr").Nth(1)).ToContainTextAsync("alarms.black.enabled: not set → false");
        await FollowAsync("Mosaic");
        await ExpectStateAsync("dark", "green");
    }

    [Fact]
    public async Task An_edit_never_overwrites_a_newer_one_and_a_file_is_imported()
    {
        await Page.GotoAsync("/alarms");
        await FollowAsync("Settings");
        await Named(AriaRole.Textbox, "Red PLMS").FillAsync("9000");

        // Playwright says no when the page asks whether to leave.
        await Page.EvaluateAsync("new Promise(done => { addEventListener('popstate', () => done()); history.back(); })");
        await Expect(Page).ToHaveURLAsync("/settings");
        await Server.Api.WatchOnlyAsync("freeze");
        await PressAsync("Apply");
        await Expect(Page.GetByRole(AriaRole.Alert)).ToContainTextAsync("Somebody else has saved");
        await PressAsync("Discard");
        await Expect(Named(AriaRole.Checkbox, TitleOf("freeze"))).ToBeCheckedAsync();

        await PressAsync("Import YAML");
        await Page.GetByLabel("Profile file").SetInputFilesAsync(new FilePayload
        {
            Name = "lab.yaml",
            MimeType = "text/plain",
            Buffer = [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes("plms:\r\n  red: 7000\r\n")],
        });
        await SubmitAsync("Import");
        await Expect(Named(AriaRole.Textbox, "Red PLMS")).ToHaveValueAsync("7000");
    }

    [Fact]
    public async Task A_webhook_is_added_tested_and_deleted()
    {
        await using var receiver = await Receiver.StartAsync();
        await Page.GotoAsync("/settings/webhooks");
        await PressAsync("New webhook");
        await Named(AriaRole.Textbox, "Name").FillAsync("<b>pager #1");
        await Named(AriaRole.Textbox, "URL").FillAsync($"{receiver.Address}/tv");
        await Page.GetByText("Kinds of alarm").ClickAsync();
        await Named(AriaRole.Checkbox, TitleOf("black")).CheckAsync();
        await SubmitAsync("Save");
        await Expect(Page.Locator("td[data-title=Kinds]")).ToHaveTextAsync(TitleOf("black"));
        var secret = await Page.Locator(".command code").InnerTextAsync();

        await PressAsync("Send a test to <b>pager #1");
        await Expect(Named(AriaRole.Region, "Messages for <b>pager #1")).ToContainTextAsync("Delivered");
        var sent = Assert.Single(receiver.Requests);
        Assert.Equal(WebhookSignature.Sign(secret, sent.Id, sent.Timestamp, sent.Body), sent.Signature);

        await PressAsync("Delete webhook <b>pager #1");
        await SubmitAsync("Delete");
        await Expect(Named(AriaRole.Heading, "No webhooks so far")).ToBeVisibleAsync();
    }

    private async Task ApplyAsync()
    {
        await PressAsync("Apply");
        await Expect(Page.GetByText("Applied", new() { Exact = true })).ToBeVisibleAsync();
    }
}
