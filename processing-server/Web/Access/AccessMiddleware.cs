using System.Security.Claims;
using Framewatch.Server.Features;
using Framewatch.Server.Model;
using Microsoft.AspNetCore.Antiforgery;

namespace Framewatch.Server.Web;

/// <summary>
/// Finds out who is calling, holds them to the endpoint's <see cref="AccessRule"/>, and cuts them off when it lapses.
/// </summary>
internal sealed class AccessMiddleware(
    RequestDelegate next, Credentials credentials, IAntiforgery antiforgery, TokenUse use, AuditLog audit, TimeProvider time)
{
    private const string Bearer = "Bearer ";

    public async Task InvokeAsync(HttpContext context)
    {
        var request = context.Request;
        var rule = context.GetEndpoint() is RouteEndpoint route ? route.Metadata.GetMetadata<AccessRule>() ?? AccessRule.Unstated
            : PageRoutes.IsNavigation(context) ? AccessRule.Open
            : null;
        var isOpen = rule is not null && rule.For(request.Method) is null;

        // The health checks and the page's files are the same for everybody, and must not wait for the database.
        if (isOpen && !request.Path.StartsWithSegments(ApiFeature.Prefix))
        {
            await next(context);
            return;
        }

        var upToDate = await credentials.CatchUpAsync();
        var (grant, problem) = Identify(context);
        context.Features.Set(grant?.Caller);
        if (grant?.Caller.Kind is not (CallerKind.PasswordUser or CallerKind.ProviderUser))
        {
            context.User = new ClaimsPrincipal(new ClaimsIdentity());
        }

        var hasToken = request.Headers.Authorization.Count > 0;
        if (grant is null && !isOpen && hasToken && !upToDate)
        {
            // It may have been made a moment ago, and a node that is told that its token is wrong may give up.
            const string Detail = "The token cannot be checked while the database does not answer; try again.";
            await DenyAsync(context, StatusCodes.Status503ServiceUnavailable, Detail, record: false);
        }
        else if (grant is null && !isOpen)
        {
            await DenyAsync(context, StatusCodes.Status401Unauthorized, problem, record: hasToken);
        }
        else if (rule?.For(request.Method) is { } needed && !grant!.Caller.May(needed))
        {
            var who = grant.Caller.Kind is CallerKind.Token or CallerKind.Process ? "token" : "user";
            var detail = $"The {who} '{grant.Caller.Name}' has the role {grant.Caller.Role.Name()}, "
                + $"and this needs the role {needed.Name()}.";
            await DenyAsync(context, StatusCodes.Status403Forbidden, detail, record: true);
        }
        else if (rule is not null && await MayBeForgedAsync(context, grant?.Caller))
        {
            const string Detail = "The request lacks this sign-in's anti-forgery token; reload the page.";
            await DenyAsync(context, StatusCodes.Status403Forbidden, Detail, record: grant is not null);
        }
        else
        {
            await AdmitAsync(context, isOpen ? null : grant);
        }
    }

    private (Grant? Grant, string Problem) Identify(HttpContext context)
    {
        Grant? grant;
        string unknown;
        if (context.Request.Headers.Authorization.ToString() is [_, ..] header
            && header.StartsWith(Bearer, StringComparison.OrdinalIgnoreCase))
        {
            grant = credentials.FindToken(header[Bearer.Length..].Trim());
            unknown = credentials.Secured
                ? "The token is wrong: this server does not know it."
                : "The token is wrong: this server has none. Was it made with the server's own --data or --database?";
        }
        else
        {
            grant = context.User.FindFirstValue(Sessions.Claim) is { } secret ? credentials.FindSession(secret) : null;
            grant ??= credentials.Guest;
            unknown = Denial.IsGrpc(context.Request)
                ? "This server needs a token; give one with --token, --token-file or FRAMEWATCH_TOKEN."
                : "Sign in, or send a token as 'Authorization: Bearer TOKEN'.";
        }

        var problem = grant is null ? unknown : grant.Caller.Lapse(time.GetUtcNow());
        return problem is null ? (grant, "") : (null, problem);
    }

    /// <summary>A browser adds a cookie to any site's request, but a token only to that of a page which has it.</summary>
    private async Task<bool> MayBeForgedAsync(HttpContext context, Caller? caller) =>
        !AccessRule.Reads(context.Request.Method)
        && caller?.Kind is null or CallerKind.PasswordUser or CallerKind.ProviderUser
        && !await antiforgery.IsRequestValidAsync(context);

    private async Task AdmitAsync(HttpContext context, Grant? grant)
    {
        if (grant?.Caller is { Kind: CallerKind.Token } token)
        {
            use.Note(token.Id);
        }

        // Sockets, downloads and gRPC calls may last. A change is left to finish, since it may be what ends the credential.
        var mayLast = AccessRule.Reads(context.Request.Method) || Denial.IsGrpc(context.Request);
        await using var cutOff = (mayLast && grant is not null ? grant.Ended.Token : default).Register(context.Abort);
        await next(context);
    }

    private Task DenyAsync(HttpContext context, int status, string detail, bool record)
    {
        if (record)
        {
            audit.NoteRefusal(Actor.Of(context), AuditLog.Subject(context.Request), detail);
        }

        return Denial.WriteAsync(context, status, detail);
    }
}
