using System.Net;
using System.Security.Cryptography;
using Framewatch.Server;
using Microsoft.IdentityModel.Tokens;

namespace Framewatch.EndToEndTests;

public sealed class OidcTests : IAsyncLifetime
{
    private OidcProvider provider = null!;
    private TestServer server = null!;

    public async Task InitializeAsync()
    {
        provider = await OidcProvider.StartAsync();
        var oidc = new OidcSettings
        {
            Authority = provider.Issuer,
            ClientId = OidcProvider.ClientId,
            ClientSecret = OidcProvider.ClientSecret,
            Admins = ["tv-admins"],
            Engineers = ["tv-lab"],
            Viewers = ["staff"],
        };
        server = await TestServer.StartAsync(change: settings => settings with { Oidc = oidc });
    }

    public async Task DisposeAsync()
    {
        await server.DisposeAsync();
        await provider.DisposeAsync();
    }

    [Fact]
    public async Task Groups_give_the_role_and_a_name_never_gives_anothers_account()
    {
        await server.Api.Http.GetAsync("channels").IsAsync(HttpStatusCode.Unauthorized);
        await server.AddUserAsync("ada", Role.Admin);
        using var browser = new Visitor(server.HttpAddress);
        provider.Person = ("17", "ada", ["staff", "tv-lab"]);
        Assert.Equal(("/alarms?kind=black", "ada (2)", "engineer"), await SignInAsync(browser, "/alarms?kind=black"));
        await browser.Http.GetAsync("channels").IsAsync(HttpStatusCode.OK);
        await browser.Http.GetAsync("users").IsAsync(HttpStatusCode.Forbidden);

        using var other = new Visitor(server.HttpAddress);
        await other.SignInAsync("ada (2)", "").IsAsync(HttpStatusCode.Unauthorized);
        provider.Person = ("17", "renamed", ["staff"]);
        Assert.Equal(("/", "ada (2)", "viewer"), await SignInAsync(other, $"//{new Uri(provider.Issuer).Authority}/keys"));
        Assert.Equal("viewer", (string?)(await browser.SessionAsync())["role"]);

        provider.Person = ("17", "ada", ["sales"]);
        Assert.Equal(("/?sign_in_failed=no_role", null, null), await SignInAsync(other, "/"));
        await browser.Http.GetAsync("channels").IsAsync(HttpStatusCode.Unauthorized);
    }

    [Fact]
    public async Task An_answer_that_is_not_for_this_server_and_this_browser_signs_nobody_in()
    {
        provider.Person = ("1", "eve", ["tv-admins"]);
        using var browser = new Visitor(server.HttpAddress);
        using var otherKey = RSA.Create(2048);
        Action<SecurityTokenDescriptor>[] faults =
        [
            token => token.SigningCredentials = new(new RsaSecurityKey(otherKey) { KeyId = "1" }, SecurityAlgorithms.RsaSha256),
            token => token.Audience = "another client",
            token => token.Issuer = "https://other.example",
            token => token.Claims["nonce"] = "of another sign-in",
            token => (token.NotBefore, token.Expires) = (DateTime.UtcNow.AddHours(-2), DateTime.UtcNow.AddHours(-1)),
        ];
        foreach (var fault in faults)
        {
            provider.Spoil = fault;
            Assert.Equal(("/?sign_in_failed=provider", null, null), await SignInAsync(browser, "/"));
        }

        await browser.Http.GetAsync("/signin-oidc?code=1&state=2").IsAsync(HttpStatusCode.OK);
        Assert.Null((await browser.SessionAsync())["role"]);

        provider.Spoil = null;
        Assert.Equal(("/", "eve", "admin"), await SignInAsync(browser, "/"));
        var failures = await browser.Http.GetStringAsync("audit?action=sign_in_failed");
        Assert.Equal(faults.Length + 1, failures.Split("OpenID Connect: ").Length - 1);
    }

    /// <summary>Follows the redirects as a browser does, and tells where they end and who is then signed in.</summary>
    private static async Task<(string Page, string? Name, string? Role)> SignInAsync(Visitor browser, string returnTo)
    {
        using var end = await browser.Http.GetAsync($"session/oidc?return_to={Uri.EscapeDataString(returnTo)}");
        var session = await browser.SessionAsync();
        return (end.RequestMessage!.RequestUri!.PathAndQuery, (string?)session["name"], (string?)session["role"]);
    }
}
