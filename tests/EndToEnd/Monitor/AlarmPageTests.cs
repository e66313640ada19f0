using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Framewatch.EndToEndTests;

public sealed class AlarmPageTests(Chromium chromium) : BrowserTest(chromium)
{
    [Fact]
    public async Task One_click_shows_the_evidence_and_an_alarm_is_acknowledged_filtered_and_exported()
    {
        const string Channel = "<b>dark";
        const string Comment = "=1+1 <img src=x> čaj";
        StartNode((Channel, Chromium.Black), ("other", Chromium.Black));
        await Page.GotoAsync("/");
        await Tile(Channel).Locator(".alarm-bar[data-state=red]").ClickAsync();

        await Expect(Named(AriaRole.Heading, $"{TitleOf("black")} on {Channel}")).ToBeVisibleAsync();
        await Expect(Page.GetByAltText("The worst frame")).ToHaveJSPropertyAsync("naturalWidth", 160);
        await Expect(Named(AriaRole.Region, "Before and after").GetByRole(AriaRole.Img))
            .ToHaveJSPropertyAsync("naturalWidth", 160);
        await Expect(Page.Locator(".menu .count")).ToHaveTextAsync("2");
        await PressAsync("Acknowledge");
        await Named(AriaRole.Textbox, "Comment").FillAsync(Comment);
        await SubmitAsync("Acknowledge");
        await Expect(Page.Locator(".acknowledgement p")).ToHaveTextAsync(Comment);
        await Expect(Page.Locator(".menu .count")).ToHaveTextAsync("1");

        await Page.GotoAsync("/alarms");
        var channels = Page.Locator("td[data-title=Channel]");
        await Expect(channels).ToHaveCountAsync(2);
        await Named(AriaRole.Combobox, "Acknowledged").SelectOptionAsync("true");
        await Expect(channels).ToHaveTextAsync([Channel]);

        var download = await Page.RunAndWaitForDownloadAsync(() => FollowAsync("Export CSV"));
        var row = Assert.Single((await File.ReadAllLinesAsync(await download.PathAsync())).Skip(1));
        Assert.Contains($",{Channel},black,red,", row);
        Assert.EndsWith($",'{Comment}", row);

        await Named(AriaRole.Combobox, "Acknowledged").SelectOptionAsync("false");
        await Expect(channels).ToHaveTextAsync(["other"]);
        await PressAsync("Acknowledge page");
        await SubmitAsync("Acknowledge");
        await Expect(Named(AriaRole.Heading, "No alarm fits these filters")).ToBeVisibleAsync();
    }
}
