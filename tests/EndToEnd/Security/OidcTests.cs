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

    [Theory]
    [InlineData("client_secret_basic", "client_secret_basic", "auto", 0)]
    [InlineData("client_secret_basic client_secret_post", "client_secret_basic", "auto", 1)]
    [InlineData("client_secret_basic client_secret_post", "client_secret_basic", "client_secret_basic", 0)]
    [InlineData("none", "none", "auto", 0)]
    [InlineData("private_key_jwt", "private_key_jwt", "auto", 0)]
    [InlineData("private_key_jwt", "private_key_jwt", "private_key_jwt", 0)]
    public async Task The_server_proves_itself_as_the_provider_wants(string offered, string taken, string setting, int refusals)
    {
        using var folder = new TempFolder();
        using AsymmetricAlgorithm key = setting == "auto" ? RSA.Create(2048) : ECDsa.Create(ECCurve.NamedCurves.nistP256);
        await File.WriteAllTextAsync(folder["key.pem"], key.ExportPkcs8PrivateKeyPem());
        provider.ClientKey = key is RSA rsa ? new RsaSecurityKey(rsa) : new ECDsaSecurityKey((ECDsa)key);
        provider.Offered = offered.Split(' ');
        provider.Registered = taken;
        provider.Person = ("1", "eve", ["staff"]);
        var oidc = server.Settings.Oidc with
        {
            ClientAuthentication = setting,
            ClientSecret = taken == "client_secret_basic" ? OidcProvider.ClientSecret : "",
            ClientKey = taken == "private_key_jwt" ? folder["key.pem"] : "",
        };
        await using var own = await TestServer.StartAsync(change: settings => settings with { Oidc = oidc });

        for (var time = 0; time < 2; time++)
        {
            using var browser = new Visitor(own.HttpAddress);
            Assert.Equal(("/", "eve", "viewer"), await SignInAsync(browser, "/"));
        }

        Assert.Equal(refusals, provider.Refusals);
    }

    [Fact]
    public async Task A_method_that_lacks_its_secret_or_key_stops_the_start()
    {
        using var folder = new TempFolder();
        using var key = RSA.Create(2048);
        await File.WriteAllTextAsync(folder["public.pem"], key.ExportSubjectPublicKeyInfoPem());
        var oidc = server.Settings.Oidc with { ClientSecret = "" };

        Assert.Contains("needs oidc.client_secret", (oidc with { ClientAuthentication = "client_secret_basic" }).Problem());
        Assert.Contains("needs oidc.client_key", (oidc with { ClientAuthentication = "private_key_jwt" }).Problem());
        Assert.Contains("private RSA or EC key", (oidc with { ClientKey = folder["public.pem"] }).Problem());
        Assert.Contains("readable PEM file", (oidc with { ClientKey = folder["missing.pem"] }).Problem());
    }

    /// <summary>Follows the redirects as a browser does, and tells where they end and who is then signed in.</summary>
    private static async Task<(string Page, string? Name, string? Role)> SignInAsync(Visitor browser, string returnTo)
    {
        using var end = await browser.Http.GetAsync($"session/oidc?return_to={Uri.EscapeDataString(returnTo)}");
        var session = await browser.SessionAsync();
        return (end.RequestMessage!.RequestUri!.PathAndQuery, (string?)session["name"], (string?)session["role"]);
    }
}
