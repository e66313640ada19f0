using Framewatch.Server.Features;
using Framewatch.Server.Model;
using Framewatch.Server.Storage;
using Microsoft.AspNetCore.Antiforgery;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Framewatch.Server.Web;

internal static class SessionRoutes
{
    public static void MapSession(this IEndpointRouteBuilder api)
    {
        var routes = api.MapGroup("session").WithTags("Sign-in").AuditsItself();
        routes.MapGet("", Describe).AllowAnybody().WithSummary("Who is calling, the ways to sign in, and an anti-forgery token");
        routes.MapPost("", SignInAsync).AllowAnybody().LimitedAsSignIn()
            .WithSummary("Signs in with a password, and sets the cookie");
        routes.MapGet("oidc", OidcSignIn.BeginAsync).AllowAnybody().LimitedAsSignIn()
            .WithSummary("Sends the browser to the OpenID Connect provider");
        routes.MapDelete("", SignOutAsync).Allow(Role.Viewer).WithSummary("Signs out");
        routes.MapPut("password", ChangePasswordAsync).Allow(Role.Viewer).LimitedAsSignIn()
            .WithSummary("Changes the caller's own password, and ends their other sign-ins");
    }

    private static SessionView Describe(
        HttpContext context, Credentials credentials, IAntiforgery antiforgery, ServerSettings settings)
    {
        var caller = Caller.Of(context);
        return new SessionView(
            credentials.Secured, caller?.Name, caller?.Role, caller?.Kind == CallerKind.PasswordUser,
            settings.Oidc.IsOn ? settings.Oidc.Title : null, antiforgery.GetAndStoreTokens(context).RequestToken!);
    }

    private static async Task<NoContent> SignInAsync(
        SignIn given, HttpContext context, PasswordCheck check, Sessions sessions, ServerSettings settings)
    {
        var user = await check.VerifyAsync(context, given.Name?.Trim() ?? "", given.Password ?? "") ?? throw new Refusal(
            StatusCodes.Status401Unauthorized,
            $"The name or the password is wrong. {Passwords.TriesBeforeLockOut} wrong passwords lock an account for "
            + $"{Passwords.LockOut.TotalMinutes} minutes.");
        await sessions.BeginAsync(context, user, settings.SignInLasts);
        return TypedResults.NoContent();
    }

    private static async Task<NoContent> SignOutAsync(HttpContext context, Sessions sessions)
    {
        await sessions.EndAsync(context);
        return TypedResults.NoContent();
    }

    private static async Task<NoContent> ChangePasswordAsync(
        PasswordChange change, HttpContext context, PasswordCheck check, UserStore users, Sessions sessions, Database database,
        ServerSettings settings)
    {
        if (Caller.Of(context) is not { Kind: CallerKind.PasswordUser } self)
        {
            throw Refusal.BadRequest("Only a user who has signed in with a password can change it.");
        }

        if (await check.VerifyAsync(context, self.Name, change.Current ?? "") is null)
        {
            // The caller has signed in as this user, so telling them of a lock-out gives nothing away.
            var locked = (await users.ListAsync(context.RequestAborted))
                .Any(one => one.Name == self.Name && one.LockedUntil is not null);
            throw Refusal.BadRequest(locked
                ? $"Too many wrong passwords have locked your account for up to {Passwords.LockOut.TotalMinutes} minutes; "
                    + "try again after that."
                : "The current password is wrong.");
        }

        await users.SetPasswordAsync(self.Name, change.Password, Actor.Of(context), context.RequestAborted);
        await using var db = database.Read();
        var user = await db.Set<UserRow>().SingleAsync(row => row.Id == self.Id, context.RequestAborted);
        await sessions.BeginAsync(context, user, settings.SignInLasts);
        return TypedResults.NoContent();
    }

    private sealed record SessionView(
        bool Secured, string? Name, Role? Role, bool HasPassword, string? Provider, string AntiforgeryToken);

    private sealed record SignIn(string? Name, string? Password);

    private sealed record PasswordChange(string? Current, string? Password);
}
