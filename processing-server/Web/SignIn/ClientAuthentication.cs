using System.Net;
using System.Text;
using Microsoft.AspNetCore.Authentication.OpenIdConnect;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Protocols.OpenIdConnect;
using Microsoft.IdentityModel.Tokens;
using static Framewatch.Server.OidcClientMethods;

namespace Framewatch.Server.Web;

/// <summary>
/// Proves this client to the provider, in the forms that ASP.NET Core posts to it: for tokens, and to push a request. By itself
/// ASP.NET Core knows only <c>client_secret_post</c>.
/// </summary>
internal sealed class ClientAuthentication(OidcSettings oidc, OpenIdConnectOptions options) : DelegatingHandler
{
    private static readonly TimeSpan AssertionLasts = TimeSpan.FromMinutes(2);

    private volatile string? accepted;

    protected override async Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
    {
        if (request.Content is not FormUrlEncodedContent content)
        {
            return await base.SendAsync(request, cancellationToken);
        }

        var provider = await options.ConfigurationManager!.GetConfigurationAsync(cancellationToken);
        var form = QueryHelpers.ParseQuery(await content.ReadAsStringAsync(cancellationToken))
            .ToDictionary(field => field.Key, field => field.Value.ToString());
        var methods = MethodsFor(provider);
        for (var index = 0; ; index++)
        {
            await ProveAsync(request, new(form), methods[index], provider, cancellationToken);
            var response = await base.SendAsync(request, cancellationToken);
            if (index == methods.Length - 1 || !await IsClientRefusedAsync(response, cancellationToken))
            {
                if (response.IsSuccessStatusCode)
                {
                    accepted = methods[index];
                }

                return response;
            }

            response.Dispose();
        }
    }

    private static async Task<bool> IsClientRefusedAsync(HttpResponseMessage response, CancellationToken cancel) =>
        response.StatusCode == HttpStatusCode.Unauthorized
        || (response.StatusCode == HttpStatusCode.BadRequest
            && (await response.Content.ReadAsStringAsync(cancel)).Contains("_client\"", StringComparison.Ordinal));

    /// <summary>
    /// In the order to try them. Metadata tells what the provider can do, but a client may be registered for just one.
    /// </summary>
    private string[] MethodsFor(OpenIdConnectConfiguration provider)
    {
        var offered = provider.TokenEndpointAuthMethodsSupported;
        return oidc.ClientAuthentication != Auto ? [oidc.ClientAuthentication]
            : oidc.ClientKey.Length > 0 ? [SignedJwt]
            : oidc.ClientSecret.Length == 0 ? [None]
            : accepted == Basic || (accepted is null && offered.Contains(Basic) && !offered.Contains(Post)) ? [Basic, Post]
            : [Post, Basic];
    }

    private async Task ProveAsync(
        HttpRequestMessage request, Dictionary<string, string> form, string method, OpenIdConnectConfiguration provider,
        CancellationToken cancel)
    {
        request.Headers.Authorization = null;
        if (method == Post)
        {
            form["client_secret"] = oidc.ClientSecret;
        }
        else if (method == Basic)
        {
            // RFC 6749, section 2.3.1, has both parts escaped as in a form.
            var pair = $"{Uri.EscapeDataString(oidc.ClientId)}:{Uri.EscapeDataString(oidc.ClientSecret)}";
            request.Headers.Authorization = new("Basic", Convert.ToBase64String(Encoding.ASCII.GetBytes(pair)));

            // Some providers take the id in a token request's body for a second method, and refuse both.
            if (form.ContainsKey("grant_type"))
            {
                form.Remove("client_id");
            }
        }
        else if (method == SignedJwt)
        {
            form["client_assertion_type"] = "urn:ietf:params:oauth:client-assertion-type:jwt-bearer";
            form["client_assertion"] = Sign(await File.ReadAllTextAsync(oidc.ClientKey, cancel), provider.TokenEndpoint);
        }

        request.Content = new FormUrlEncodedContent(form);
    }

    /// <summary>The key is read each time, so that a new one needs no restart.</summary>
    private string Sign(string pem, string audience) =>
        new JsonWebTokenHandler { TokenLifetimeInMinutes = (int)AssertionLasts.TotalMinutes }.CreateToken(
            new SecurityTokenDescriptor
            {
                Issuer = oidc.ClientId,
                Audience = audience,
                Claims = new Dictionary<string, object> { ["sub"] = oidc.ClientId, ["jti"] = $"{Guid.NewGuid()}" },
                SigningCredentials = OidcClientKey.Read(pem, oidc.ClientKeyId),
            });
}
