using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Framewatch.EndToEndTests;

/// <summary>The page beside a colleague, who here works through the API.</summary>
public sealed class UnsavedWorkTests(Chromium chromium) : BrowserTest(chromium)
{
    private ILocator Alert => Page.GetByRole(AriaRole.Alert);

    [Fact]
    public async Task A_specification_survives_escape_a_colleagues_save_and_a_name_in_use()
    {
        await Server.Api.AcceptsAsync("PUT", "specifications/24%2F7", "plms: 1");
        await Page.GotoAsync("/tests/specifications");
        await PressAsync("New or import");
        await Named(AriaRole.Textbox, "Name").FillAsync("  ");
        await Expect(Page.GetByText("A name needs more than spaces.")).ToBeVisibleAsync();
        await Named(AriaRole.Textbox, "Name").FillAsync("24/7");
        await Named(AriaRole.Textbox, "YAML").FillAsync("plms: 2");

        // Playwright says no when the page asks whether to discard.
        for (var press = 0; press < 3; press++)
        {
            await Page.Keyboard.PressAsync("Escape");
            await Expect(Named(AriaRole.Textbox, "YAML")).ToHaveValueAsync("plms: 2");
        }

        await PressAsync("Save");
        await Expect(Alert).ToContainTextAsync("'24/7' exists already");
        Assert.Equal("plms: 1", await Server.Api.Http.GetStringAsync("specifications/24%2F7"));
        await SubmitAsync("Replace it");
        await Expect(Page.Locator("td .yaml")).ToHaveTextAsync("plms: 2");

        await PressAsync("Edit 24/7");
        await Server.Api.AcceptsAsync("PUT", "specifications/24%2F7", "plms: 3");
        await PressAsync("Save");
        await Expect(Alert).ToContainTextAsync("Somebody else has saved");
        await Expect(Page.Locator("td .yaml")).ToHaveTextAsync("plms: 3");
        await SubmitAsync("Cancel");

        await PressAsync("Edit 24/7");
        await Named(AriaRole.Textbox, "Name").FillAsync("Night");
        await SubmitAsync("Save");
        await Expect(Page.Locator("td[data-title=Name]")).ToHaveTextAsync(["Night"]);
    }

    [Fact]
    public async Task A_form_outlasts_the_end_of_its_sign_in()
    {
        await Server.AddUserAsync("ana", Framewatch.Server.Role.Engineer);
        await Page.GotoAsync("/settings/groups");
        await Named(AriaRole.Textbox, "Name").FillAsync("ana");
        await Page.GetByLabel("Password").FillAsync(Accounts.Password);
        await PressAsync("Sign in");
        await PressAsync("New group");
        await Named(AriaRole.Textbox, "Name").FillAsync("Rack 1");

        await Page.Context.ClearCookiesAsync();
        await PressAsync("Save");

        await Expect(Page.GetByRole(AriaRole.Dialog).GetByRole(AriaRole.Alert)).ToContainTextAsync("Your sign-in has ended");
        await Expect(Named(AriaRole.Textbox, "Name")).ToHaveValueAsync("Rack 1");
    }

    [Fact]
    public async Task Numbers_are_read_as_the_files_read_them_and_refused_in_the_forms_own_terms()
    {
        await Page.GotoAsync("/settings");
        var red = Named(AriaRole.Textbox, "Red PLMS");
        await red.FillAsync("12,000");
        await PressAsync("Apply");
        Assert.Contains("could mean 12000 or 12", await red.EvaluateAsync<string>("field => field.validationMessage"));
        await red.FillAsync("12 000");
        await PressAsync("Add mask");
        await Named(AriaRole.Textbox, "Mask 1: Left").FillAsync("150");
        await PressAsync("Apply");
        await Expect(Alert).ToContainTextAsync("Mask 1: Left must be at most 100%, not 150%");
        await Expect(red).ToHaveValueAsync("12000");
        await PressAsync("Discard");

        await FollowAsync("Prediction");
        await Page.GetByLabel("At kbit/s").FillAsync("1,000");
        await Expect(Page.GetByText("could mean 1000 or 1")).ToBeVisibleAsync();
        await Page.GetByLabel("Loss, %").FillAsync("0");
        await Named(AriaRole.Checkbox, "Closed GOP").CheckAsync();
        await Expect(Fact("Decodable pictures")).ToHaveTextAsync("100 %");
    }

    [Fact]
    public async Task A_wall_ignores_a_drag_and_shows_nothing_for_a_group_that_is_gone()
    {
        // The backslash is how "Add a node" writes an = in a name.
        StartNode((@"E\=MC2", Chromium.Moving), ("news", Chromium.Moving));
        await Server.Api.AcceptsAsync("PUT", "layouts/24%2F7", "{'tiles': [{'channel': 'news'}]}");
        var names = Page.Locator(".tile-caption strong");
        await Page.GotoAsync("/?wall=1&layout=24%252F7");
        await Expect(names).ToHaveTextAsync(["news", "E=MC2"]);

        await Tile("E=MC2").DragToAsync(Tile("news"));
        await PressAsync("Leave the wall");
        await Expect(names).ToHaveTextAsync(["news", "E=MC2"]);
        await Tile("E=MC2").DragToAsync(Tile("news"));
        await Expect(names).ToHaveTextAsync(["E=MC2", "news"]);
        await PressAsync("Reset");
        await Expect(names).ToHaveTextAsync(["news", "E=MC2"]);

        await Page.GotoAsync("/?wall=1&group=gone");
        await Expect(Named(AriaRole.Heading, "There is no group named gone")).ToBeVisibleAsync();
        await Expect(names).ToHaveCountAsync(0);
    }
}
