using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Framewatch.EndToEndTests;

public sealed class TestsPageTests(Chromium chromium) : BrowserTest(chromium)
{
    [Fact]
    public async Task A_run_is_started_read_and_laid_beside_another()
    {
        const string Model = "<b>X1";
        var start = DateTimeOffset.UtcNow.AddMinutes(-1);
        await Scripts.PlayAsync(Server, "sound", new Footage(), 100, start);
        var earlier = await Server.Api.StartRunAsync(
            "sound", start.AddSeconds(1), 2, $",'name':'Earlier','tags':{{'model':'{Model}'}}");
        StartNode(("dark", Chromium.Black));
        await Server.Api.ChannelAsync("dark", channel => (string?)channel["state"] == "red");

        // The viewer's clock is an hour ahead of the server's.
        await Page.AddInitScriptAsync("const real = Date.now; Date.now = () => real() + 3600e3;");
        await Page.GotoAsync("/tests/specifications");
        await PressAsync("New or import");
        await Named(AriaRole.Textbox, "Name").FillAsync("Bright");
        await Named(AriaRole.Textbox, "YAML").FillAsync("metrics:\n  blck: 0.5");
        await PressAsync("Save");
        await Expect(Page.GetByRole(AriaRole.Alert)).ToContainTextAsync("line 2");
        await Named(AriaRole.Textbox, "YAML").FillAsync("metrics:\n  black: 0.5");
        await SubmitAsync("Save");

        await PressAsync("Test a box");
        await Named(AriaRole.Combobox, "Box").SelectOptionAsync("dark");
        await Named(AriaRole.Combobox, "Specification").SelectOptionAsync("Bright");
        await Named(AriaRole.Textbox, "Model").FillAsync(Model);
        await SubmitAsync("Start");
        await Expect(Named(AriaRole.Heading, "Watching the box")).ToBeVisibleAsync();
        await PressAsync("Stop and judge");
        await Expect(Page.Locator(".page > header .badge")).ToHaveTextAsync("Failed");
        await Expect(Named(AriaRole.Img, "Black")).ToBeVisibleAsync();
        await Expect(Named(AriaRole.Region, "Evidence").GetByRole(AriaRole.Img)).ToHaveJSPropertyAsync("naturalWidth", 160);
        await Expect(Named(AriaRole.Region, "Alarms")).ToContainTextAsync(TitleOf("black"));
        await Expect(Named(AriaRole.Region, "Specification")).ToContainTextAsync("black: 0.5");

        await Server.Api.AcceptsAsync("PUT", "baselines/Gold", $"{{'run': '{earlier.Split('/')[1]}'}}");
        await Page.ReloadAsync();
        await PressAsync("Save as baseline");
        await Named(AriaRole.Textbox, "Name").FillAsync("Gold");
        await Expect(Page.GetByRole(AriaRole.Dialog)).ToContainTextAsync("replace a run that passed with one that failed");
        await PressAsync("Save");
        await SubmitAsync("Replace it");
        await Expect(Fact("Is the baseline")).ToHaveTextAsync("Gold");

        await FollowAsync("Tests");
        await Named(AriaRole.Checkbox, "Choose Earlier").CheckAsync();
        await Named(AriaRole.Checkbox, "Choose dark").CheckAsync();
        await PressAsync("Side by side");
        await Expect(Page.Locator("tbody tr:first-child .badge")).ToHaveTextAsync(["Passed", "Failed"]);

        await Page.GotoAsync("/tests/results");
        await Expect(Page.Locator("td[data-title=Model]")).ToHaveTextAsync([Model]);
        await Expect(Page.Locator("td[data-title='Pass rate']")).ToHaveTextAsync("50%");

        await PressAsync("Test a box");
        await Named(AriaRole.Textbox, "Seconds").FillAsync("20 000");
        await PressAsync("Start");
        await Expect(Page.GetByRole(AriaRole.Alert)).ToContainTextAsync("The length is 20000; use 1 to 14400 seconds");
        await Named(AriaRole.Textbox, "Seconds").FillAsync("10 min");
        await Named(AriaRole.Combobox, "Reference").SelectOptionAsync("baseline:Gold");
        await SubmitAsync("Start");
        await Expect(Fact("Held to")).ToContainTextAsync("Gold");
        await PressAsync("Cancel run");
        await SubmitAsync("End the run");
        await Expect(Page.Locator(".page > header .badge")).ToHaveTextAsync("Error");
    }
}
