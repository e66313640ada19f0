using Framewatch.Server;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Framewatch.EndToEndTests;

public sealed class SignInPageTests(Chromium chromium) : BrowserTest(chromium)
{
    [Fact]
    public async Task An_admin_secures_the_server_and_adds_a_node_and_a_viewer_signs_in_over_tls()
    {
        Assert.Equal("https", Server.HttpAddress.Scheme);
        await Page.GotoAsync("/admin");
        await PressAsync("Add the first admin");
        await FillAsync(("Name", "ada"), ("Password", Accounts.Password));
        await PressAsync("Add");
        await Expect(Named(AriaRole.Link, "Account of ada")).ToBeVisibleAsync();
        await PressAsync("New user");
        await FillAsync(("Name", "vic"), ("Password", Accounts.Password));
        await SubmitAsync("Add");

        // The line is run as it stands, by a shell.
        await FollowAsync("System");
        await FillAsync(("Node", "Ada's rack"), ("Channel", "box 1"), ("Device, URL or file", Chromium.Black));
        await PressAsync("Make the command");
        var line = await Page.Locator(".command code").InnerTextAsync();
        Assert.Contains($"--fingerprint {Server.Fingerprint}", line);
        using var rack = new TempFolder();
        File.CreateSymbolicLink(rack["framewatch"], ChildProcess.Executable);
        await using var node = new ChildProcess("sh", ["-c", $"cd \"$0\" && {line}", rack.Path]);
        await FollowAsync("Mosaic");
        await ExpectStateAsync("box 1", "red");
        await Page.GotoAsync("/alarms");
        await Expect(Named(AriaRole.Button, "Acknowledge")).ToBeVisibleAsync();

        await FollowAsync("Admin");
        await FollowAsync("Tokens");
        await PressAsync("Revoke Ada's rack");
        await SubmitAsync("Revoke");
        await Wait.UntilAsync(() => node.Errors.Contains("the token 'Ada's rack' has been revoked"));
        await FollowAsync("Audit log");
        await Expect(Page.GetByRole(AriaRole.Row).Filter(new() { HasText = "Token revoked" })).ToContainTextAsync("ada");
        await FollowAsync("Account of ada");
        await PressAsync("Sign out");
        await Expect(Named(AriaRole.Heading, "Sign in")).ToBeVisibleAsync();

        await Page.GotoAsync("/alarms");
        await FillAsync(("Name", "vic"), ("Password", "not the password"));
        await PressAsync("Sign in");
        await Expect(Page.GetByRole(AriaRole.Alert)).ToContainTextAsync("The name or the password is wrong");
        await FillAsync(("Password", Accounts.Password));
        await PressAsync("Sign in");
        await Expect(Named(AriaRole.Link, "box 1").First).ToBeVisibleAsync();
        await Expect(Named(AriaRole.Button, "Acknowledge")).ToHaveCountAsync(0);
        await Expect(Named(AriaRole.Link, "Admin")).ToHaveCountAsync(0);
        Assert.All(await Page.Context.CookiesAsync(), cookie => Assert.True(cookie.Secure && cookie.HttpOnly));
        await FollowAsync("Settings");
        await Expect(Page.GetByLabel("Red PLMS")).ToBeDisabledAsync();
        await Expect(Named(AriaRole.Link, "Webhooks")).ToHaveCountAsync(0);

        await using var admin = await Server.AdministerAsync();
        await admin.SetRoleAsync("vic", Role.Engineer, default);
        await Expect(Page.GetByLabel("Red PLMS")).ToBeEnabledAsync();
        await admin.RemoveUserAsync("vic", default);
        await Expect(Named(AriaRole.Heading, "Sign in")).ToBeVisibleAsync();
    }

    protected override ServerSettings Configure(ServerSettings settings) => settings with { Tls = new() { Always = true } };

    private async Task FillAsync(params (string Label, string Text)[] fields)
    {
        foreach (var (label, text) in fields)
        {
            await Page.GetByLabel(label, new() { Exact = true }).And(Page.Locator("input")).FillAsync(text);
        }
    }
}
