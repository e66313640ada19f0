using System.Security.Claims;
using Framewatch.Protos;
using Framewatch.Server.Features;
using Framewatch.Server.Model;
using Framewatch.Server.Storage;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.OpenIdConnect;
using Microsoft.AspNetCore.Identity;
using Microsoft.AspNetCore.Mvc;
using Microsoft.IdentityModel.Protocols.OpenIdConnect;

namespace Framewatch.Server.Web;

/// <summary>
/// The authorization code flow with PKCE. ASP.NET Core checks the provider's answer; this gives it a user and a role.
/// </summary>
internal static class OidcSignIn
{
    public const string CallbackPath = "/signin-oidc";

    private const string IssuerItem = "issuer";

    // Leaves room for the number that sets two equal names apart.
    private const int MaxNameLength = LinkLimits.MaxNameLength - 8;

    private static readonly string[] NameClaims = ["preferred_username", "email", "name", "sub"];

    public static void Configure(OpenIdConnectOptions options, ServerSettings settings)
    {
        var oidc = settings.Oidc;
        var onLoopback = new Uri(oidc.Authority).IsLoopback;
        options.Authority = oidc.Authority;
        options.ClientId = oidc.ClientId;
        options.CallbackPath = CallbackPath;
        options.SignInScheme = IdentityConstants.ApplicationScheme;
        options.SignedOutCallbackPath = PathString.Empty;
        options.RemoteSignOutPath = PathString.Empty;
        options.RequireHttpsMetadata = !onLoopback;
        options.BackchannelHttpHandler =
            new ClientAuthentication(oidc, options) { InnerHandler = new SocketsHttpHandler { UseProxy = !onLoopback } };
        options.BackchannelTimeout = TimeSpan.FromSeconds(20);

        // The answer comes as a plain link, so no cookie and no POST need be taken from another site.
        options.ResponseType = OpenIdConnectResponseType.Code;
        options.ResponseMode = OpenIdConnectResponseMode.Query;
        foreach (var cookie in new[] { options.NonceCookie, options.CorrelationCookie })
        {
            cookie.SameSite = SameSiteMode.Lax;
            cookie.SecurePolicy = CookieSecurePolicy.SameAsRequest;
        }

        options.Scope.Clear();
        foreach (var scope in oidc.Scopes.Split(' ', StringSplitOptions.RemoveEmptyEntries).Prepend("openid"))
        {
            options.Scope.Add(scope);
        }

        // Some providers give groups only at their user info endpoint.
        options.MapInboundClaims = false;
        options.GetClaimsFromUserInfoEndpoint = true;
        options.ClaimActions.MapJsonKey(oidc.RoleClaim, oidc.RoleClaim);
        options.ClaimActions.MapUniqueJsonKey("preferred_username", "preferred_username");
        options.ClaimActions.MapUniqueJsonKey("email_verified", "email_verified");
        options.Events.OnTokenValidated = validated =>
        {
            validated.Properties!.Items[IssuerItem] = validated.SecurityToken.Issuer;
            return Task.CompletedTask;
        };
        options.Events.OnRedirectToIdentityProvider = redirect =>
        {
            if (settings.PublicUrl.Length > 0)
            {
                redirect.ProtocolMessage.RedirectUri = new Uri(new Uri(settings.PublicUrl), CallbackPath).AbsoluteUri;
            }

            return Task.CompletedTask;
        };
        options.Events.OnTicketReceived = ticket =>
        {
            ticket.HandleResponse();
            return FinishAsync(ticket, oidc);
        };
        options.Events.OnRemoteFailure = failure =>
        {
            failure.HandleResponse();
            return FailAsync(failure.HttpContext, "provider", "", failure.Failure?.Message ?? "");
        };
    }

    public static async Task BeginAsync(
        [FromQuery(Name = "return_to")] string? returnTo, HttpContext context, ServerSettings settings)
    {
        if (!settings.Oidc.IsOn)
        {
            throw Refusal.NotFound("This server has no OpenID Connect provider; see oidc in server.yaml.");
        }

        var isOwnPage = returnTo is ['/', not ('/' or '\\'), ..] && returnTo.All(letter => letter is > ' ' and <= '~');
        try
        {
            await context.ChallengeAsync(
                OpenIdConnectDefaults.AuthenticationScheme,
                new AuthenticationProperties { RedirectUri = isOwnPage ? returnTo : "/" });
        }
        catch (Exception error)
            when (error is InvalidOperationException or HttpRequestException or OpenIdConnectProtocolException)
        {
            await FailAsync(context, "provider", "", $"the provider cannot be used: {error.GetBaseException().Message}");
        }
    }

    private static async Task FinishAsync(TicketReceivedContext ticket, OidcSettings oidc)
    {
        var (context, person) = (ticket.HttpContext, ticket.Principal!);
        var (key, name) = ($"{ticket.Properties!.Items[IssuerItem]} {person.FindFirstValue("sub")}", NameOf(person));
        var users = context.RequestServices.GetRequiredService<UserStore>();

        // At many providers anybody can claim any address until it has been verified.
        var vouched = oidc.RoleClaim != "email" || (bool.TryParse(person.FindFirstValue("email_verified"), out var yes) && yes);
        try
        {
            if (oidc.RoleFor(vouched ? [.. person.FindAll(oidc.RoleClaim).Select(claim => claim.Value)] : []) is not { } role)
            {
                await users.DismissAsync(key, context.RequestAborted);
                await FailAsync(context, "no_role", name, $"no value of the claim '{oidc.RoleClaim}' gives a role");
                return;
            }

            var user =
                await users.AdmitAsync(key, name, role, Actor.Of(context) with { Name = oidc.Title }, context.RequestAborted);
            await context.RequestServices.GetRequiredService<Sessions>().BeginAsync(context, user, oidc.SignInLasts);
            context.Response.Redirect(ticket.ReturnUri ?? "/");
        }
        catch (Exception error) when (error is Refusal || Database.IsFailure(error))
        {
            await FailAsync(context, "server", name, Database.Describe(error));
        }
    }

    private static string NameOf(ClaimsPrincipal person) => NameClaims.Select(claim => person.FindFirstValue(claim)?.Trim())
        .FirstOrDefault(name => name is { Length: <= MaxNameLength } && LinkLimits.NameProblem(name) is null) ?? "user";

    /// <summary>The page is given a code and not words, so that a link cannot make it say anything.</summary>
    private static async Task FailAsync(HttpContext context, string code, string name, string cause)
    {
        await context.RequestServices.GetRequiredService<AuditLog>()
            .RecordAsync(Actor.Of(context), AuditAction.SignInFailed, name, $"OpenID Connect: {cause}");
        context.Response.Redirect($"/?sign_in_failed={code}");
    }
}
