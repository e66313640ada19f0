using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace Framewatch.EndToEndTests;

/// <summary>A small OpenID Connect provider on loopback. It signs in whoever <see cref="Person"/> says, without asking.</summary>
internal sealed class OidcProvider : IAsyncDisposable
{
    public const string ClientId = "framewatch";
    public const string ClientSecret = "the client's secret";

    private readonly RSA key = RSA.Create(2048);
    private readonly ConcurrentDictionary<string, (string Nonce, string Challenge, string Redirect)> codes = [];
    private readonly WebApplication app;

    private OidcProvider()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        builder.Services.AddRouting();
        app = builder.Build();
        app.MapGet("/.well-known/openid-configuration", () => new Dictionary<string, string>
        {
            ["issuer"] = Issuer,
            ["authorization_endpoint"] = $"{Issuer}/authorize",
            ["token_endpoint"] = $"{Issuer}/token",
            ["userinfo_endpoint"] = $"{Issuer}/userinfo",
            ["jwks_uri"] = $"{Issuer}/keys",
        });
        var open = key.ExportParameters(includePrivateParameters: false);
        var (n, e) = (Base64UrlEncoder.Encode(open.Modulus), Base64UrlEncoder.Encode(open.Exponent));
        app.MapGet("/keys", () => new { keys = new[] { new { kty = "RSA", use = "sig", kid = "1", n, e } } });
        app.MapGet("/authorize", Authorize);
        app.MapPost("/token", RedeemAsync);
        app.MapGet("/userinfo", () => new { sub = Person.Subject, groups = Person.Groups });
    }

    public string Issuer => app.Urls.Single();

    /// <summary>The groups are given at the user info endpoint only.</summary>
    public (string Subject, string Name, string[] Groups) Person { get; set; }

    /// <summary>Changes the next identity tokens before they are signed.</summary>
    public Action<SecurityTokenDescriptor>? Spoil { get; set; }

    public static async Task<OidcProvider> StartAsync()
    {
        var provider = new OidcProvider();
        await provider.app.StartAsync();
        return provider;
    }

    public async ValueTask DisposeAsync()
    {
        await app.DisposeAsync();
        key.Dispose();
    }

    private IResult Authorize(HttpRequest request)
    {
        var (query, code) = (request.Query, $"{Guid.NewGuid()}");
        codes[code] = (query["nonce"]!, query["code_challenge"]!, query["redirect_uri"]!);
        return Results.Redirect(QueryHelpers.AddQueryString(
            query["redirect_uri"]!, new Dictionary<string, string?> { ["code"] = code, ["state"] = query["state"] }));
    }

    private async Task<IResult> RedeemAsync(HttpRequest request)
    {
        var form = await request.ReadFormAsync();
        var proof = Base64UrlEncoder.Encode(SHA256.HashData(Encoding.ASCII.GetBytes($"{form["code_verifier"]}")));
        if (!codes.TryRemove($"{form["code"]}", out var asked) || asked.Challenge != proof
            || asked.Redirect != form["redirect_uri"]
            || form["client_id"] != ClientId || form["client_secret"] != ClientSecret)
        {
            return Results.BadRequest(new { error = "invalid_grant" });
        }

        var token = new SecurityTokenDescriptor
        {
            Issuer = Issuer,
            Audience = ClientId,
            Claims = new Dictionary<string, object>
            {
                ["sub"] = Person.Subject,
                ["preferred_username"] = Person.Name,
                ["nonce"] = asked.Nonce,
            },
            SigningCredentials = new(new RsaSecurityKey(key) { KeyId = "1" }, SecurityAlgorithms.RsaSha256),
        };
        Spoil?.Invoke(token);
        return Results.Json(
            new { id_token = new JsonWebTokenHandler().CreateToken(token), access_token = "a", token_type = "Bearer" });
    }
}
