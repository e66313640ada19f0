using System.Text;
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

        var mask = Assert.Single(Server.Get<Server.ChannelProfiles>().For("dark").Masks);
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
        await Page.GotoAsync("/settings");
        await Named(AriaRole.Textbox, "Red PLMS").FillAsync("9000");
        await WatchOnlyAsync("freeze");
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

    private async Task ApplyAsync()
    {
        await PressAsync("Apply");
        await Expect(Page.GetByText("Applied", new() { Exact = true })).ToBeVisibleAsync();
    }
}
