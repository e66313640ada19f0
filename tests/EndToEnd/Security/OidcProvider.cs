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
    public const string ClientSecret = "the client's secret: 100%+";

    private readonly RSA key = RSA.Create(2048);
    private readonly ConcurrentDictionary<string, (string Nonce, string Challenge, string Redirect)> codes = [];
    private readonly WebApplication app;

    private OidcProvider()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        builder.Services.AddRouting();
        app = builder.Build();
        app.MapGet("/.well-known/openid-configuration", () => new Dictionary<string, object?>
        {
            ["token_endpoint_auth_methods_supported"] = Offered,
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

    /// <summary>The methods of client authentication that its metadata lists.</summary>
    public string[] Offered { get; set; } = [];

    /// <summary>The only one that it takes from this client.</summary>
    public string Registered { get; set; } = "client_secret_post";

    /// <summary>The client's, for <c>private_key_jwt</c>.</summary>
    public SecurityKey? ClientKey { get; set; }

    /// <summary>Token requests that did not prove the client.</summary>
    public int Refusals { get; private set; }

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

    /// <summary>Null unless the request proves the client in exactly one way.</summary>
    private async Task<string?> MethodOfAsync(HttpRequest request, IFormCollection form)
    {
        string? header = request.Headers.Authorization, secret = form["client_secret"], assertion = form["client_assertion"];
        var expected = new TokenValidationParameters
        {
            ValidIssuer = ClientId,
            ValidAudience = $"{Issuer}/token",
            IssuerSigningKey = ClientKey,
        };
        return (header, secret, assertion) switch
        {
            (not null, null, null) when Encoding.ASCII.GetString(Convert.FromBase64String(header["Basic ".Length..])).Split(':')
                .Select(System.Net.WebUtility.UrlDecode).SequenceEqual([ClientId, ClientSecret]) => "client_secret_basic",
            (null, ClientSecret, null) when form["client_id"] == ClientId => "client_secret_post",
            (null, null, not null) when await new JsonWebTokenHandler().ValidateTokenAsync(assertion, expected)
                is { IsValid: true, SecurityToken: JsonWebToken { Subject: ClientId, Id.Length: > 0 } } => "private_key_jwt",
            (null, null, null) when form["client_id"] == ClientId => "none",
            _ => null,
        };
    }

    private async Task<IResult> RedeemAsync(HttpRequest request)
    {
        var form = await request.ReadFormAsync();
        if (await MethodOfAsync(request, form) != Registered)
        {
            Refusals++;
            return Results.Json(new { error = "invalid_client" }, statusCode: StatusCodes.Status401Unauthorized);
        }

        var proof = Base64UrlEncoder.Encode(SHA256.HashData(Encoding.ASCII.GetBytes($"{form["code_verifier"]}")));
        if (!codes.TryRemove($"{form["code"]}", out var asked) || asked.Challenge != proof
            || asked.Redirect != form["redirect_uri"])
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
