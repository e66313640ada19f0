using System.Security.Cryptography;
using Framewatch.Settings;
using static Framewatch.Server.OidcClientMethods;

namespace Framewatch.Server;

/// <summary>Sign-in through an OpenID Connect provider. <c>server.yaml</c> explains each setting.</summary>
public sealed record OidcSettings
{
    /// <summary>Among a role's values, it stands for everybody whom the provider signs in.</summary>
    public const string Everybody = "*";

    /// <summary>The provider's issuer URL; empty for none.</summary>
    public string Authority { get; init; } = "";

    public string ClientId { get; init; } = "";

    public string ClientSecret { get; init; } = "";

    /// <summary>One of OpenID Connect's names for a token endpoint's methods, or <c>auto</c>.</summary>
    public string ClientAuthentication { get; init; } = Auto;

    /// <summary>A PEM file with the private key for <c>private_key_jwt</c>; empty for none.</summary>
    public string ClientKey { get; init; } = "";

    public string ClientKeyId { get; init; } = "";

    public string Title { get; init; } = "single sign-on";

    public string Scopes { get; init; } = "openid profile email";

    public string RoleClaim { get; init; } = "groups";

    public IReadOnlyList<string> Admins { get; init; } = [];

    public IReadOnlyList<string> Engineers { get; init; } = [];

    public IReadOnlyList<string> Viewers { get; init; } = [];

    public TimeSpan SignInLasts { get; init; } = TimeSpan.FromHours(12);

    internal bool IsOn => Authority.Length > 0;

    /// <summary>Leaves the secret out.</summary>
    public override string ToString() => Authority;

    internal static OidcSettings Read(Section oidc)
    {
        var usual = new OidcSettings();
        return new OidcSettings
        {
            Authority = oidc.Text("authority") ?? usual.Authority,
            ClientId = oidc.Text("client_id") ?? usual.ClientId,
            ClientSecret = oidc.Text("client_secret") ?? usual.ClientSecret,
            ClientAuthentication =
                oidc.Choice("client_authentication", Auto, Basic, Post, SignedJwt, None) ?? usual.ClientAuthentication,
            ClientKey = oidc.Text("client_key") ?? usual.ClientKey,
            ClientKeyId = oidc.Text("client_key_id") ?? usual.ClientKeyId,
            Title = oidc.Text("title") ?? usual.Title,
            Scopes = oidc.Texts("scopes") is [_, ..] scopes ? string.Join(' ', scopes) : usual.Scopes,
            RoleClaim = oidc.Text("role_claim") ?? usual.RoleClaim,
            Admins = oidc.Texts("admins") is [_, ..] admins ? admins : usual.Admins,
            Engineers = oidc.Texts("engineers") is [_, ..] engineers ? engineers : usual.Engineers,
            Viewers = oidc.Texts("viewers") is [_, ..] viewers ? viewers : usual.Viewers,
            SignInLasts = oidc.Duration("sign_in_lasts", ServerSettingsFile.ShortestSignIn) ?? usual.SignInLasts,
        };
    }

    internal string? Problem() =>
        !IsOn ? ClientId.Length > 0 ? "oidc.authority is missing; give the provider's issuer URL" : null
        : !Uri.TryCreate(Authority, UriKind.Absolute, out var url)
            || !(url.Scheme == "https" || url is { Scheme: "http", IsLoopback: true })
            ? "oidc.authority must be an https:// URL"
        : ClientId.Length == 0 ? "oidc.client_id is missing; register Framewatch at the provider, and give its id"
        : Admins.Count + Engineers.Count + Viewers.Count == 0
            ? "oidc gives nobody a role; list groups under oidc.admins, oidc.engineers or oidc.viewers"
        : ClientAuthentication is Basic or Post && ClientSecret.Length == 0
            ? $"oidc.client_authentication is {ClientAuthentication}, which needs oidc.client_secret"
        : ClientAuthentication == SignedJwt && ClientKey.Length == 0
            ? $"oidc.client_authentication is {SignedJwt}, which needs oidc.client_key"
        : KeyProblem();

    /// <summary>The highest role that any of the claim's values gives.</summary>
    internal Role? RoleFor(IReadOnlyCollection<string> values)
    {
        return Gives(Admins) ? Role.Admin : Gives(Engineers) ? Role.Engineer : Gives(Viewers) ? Role.Viewer : null;

        bool Gives(IReadOnlyList<string> listed) => listed.Contains(Everybody) || listed.Intersect(values).Any();
    }

    private string? KeyProblem()
    {
        try
        {
            if (ClientKey.Length > 0)
            {
                OidcClientKey.Read(File.ReadAllText(ClientKey), ClientKeyId);
            }

            return null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or CryptographicException)
        {
            // The setting may hold the key itself by mistake, and a file's error would repeat it.
            return "oidc.client_key must name a readable PEM file with a private RSA or EC key, and no passphrase";
        }
    }
}
