using Framewatch.Server.Features;
using Framewatch.Server.Model;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Framewatch.Server.Web;

internal static class AccountRoutes
{
    public static void MapAccounts(this IEndpointRouteBuilder api)
    {
        var routes = api.MapGroup("").WithTags("Accounts").Allow(Role.Admin).AuditsItself();
        routes.MapGet("users", ListUsersAsync).WithSummary("Every user, by name");
        routes.MapPost("users", AddUserAsync).WithSummary("Adds a user with a password");
        routes.MapPut("users/{name}/role", SetRoleAsync).WithSummary("Changes a user's role, at once");
        routes.MapPut("users/{name}/password", SetPasswordAsync).WithSummary("Resets a password, and signs its user out");
        routes.MapDelete("users/{name}", RemoveUserAsync).WithSummary("Removes a user, and signs them out");
        routes.MapGet("tokens", ListTokensAsync).WithSummary("Every token, without its secret");
        routes.MapPost("tokens", CreateTokenAsync).WithSummary("Makes a token; only this answer holds its secret");
        routes.MapDelete("tokens/{id}", RevokeTokenAsync).WithSummary("Revokes a token by id or name, and ends its streams");
        routes.MapGet("node-address", NodeAddress.Describe).WithSummary("Where nodes connect, and the certificate's fingerprint");
    }

    private static async Task<Listing<UserView>> ListUsersAsync(UserStore users, CancellationToken cancel) =>
        new(await users.ListAsync(cancel));

    private static async Task<Created<UserView>> AddUserAsync(
        NewUser user, Actor actor, UserStore users, CancellationToken cancel) =>
        TypedResults.Created((string?)null, await users.AddAsync(user.Name, Given(user.Role), user.Password, actor, cancel));

    private static Task<UserView> SetRoleAsync(
        string name, NewRole change, HttpContext context, UserStore users, CancellationToken cancel) =>
        users.SetRoleAsync(Another(name, context), Given(change.Role), Actor.Of(context), cancel);

    private static Task<UserView> SetPasswordAsync(
        string name, NewPassword change, Actor actor, UserStore users, CancellationToken cancel) =>
        users.SetPasswordAsync(name, change.Password, actor, cancel);

    private static async Task<NoContent> RemoveUserAsync(
        string name, HttpContext context, UserStore users, CancellationToken cancel)
    {
        await users.RemoveAsync(Another(name, context), Actor.Of(context), cancel);
        return TypedResults.NoContent();
    }

    private static async Task<Listing<TokenView>> ListTokensAsync(TokenStore tokens, CancellationToken cancel) =>
        new(await tokens.ListAsync(cancel));

    private static async Task<Created<CreatedToken>> CreateTokenAsync(
        NewToken wanted, Actor actor, TokenStore tokens, CancellationToken cancel)
    {
        var (view, token) =
            await tokens.CreateAsync(wanted.Name, Given(wanted.Role), wanted.Channels ?? [], wanted.ExpiresAt, actor, cancel);
        return TypedResults.Created((string?)null, new CreatedToken(view.Id, view.Name, view.Role, token));
    }

    private static async Task<NoContent> RevokeTokenAsync(string id, Actor actor, TokenStore tokens, CancellationToken cancel)
    {
        await tokens.RevokeAsync(id, actor, cancel);
        return TypedResults.NoContent();
    }

    private static Role Given(Role? role) => role is { } given && Enum.IsDefined(given)
        ? given
        : throw Refusal.BadRequest("role is missing; give viewer, engineer, admin or node.");

    /// <summary>Keeps the last admin from locking everybody out by a slip.</summary>
    private static string Another(string name, HttpContext context) =>
        Caller.Of(context) is { Kind: CallerKind.PasswordUser or CallerKind.ProviderUser } self
        && self.Name.Equals(name, StringComparison.OrdinalIgnoreCase)
            ? throw Refusal.Conflict("You cannot remove yourself or change your own role; ask another admin.")
            : name;

    private sealed record NewUser(string? Name, Role? Role, string? Password);

    private sealed record NewRole(Role? Role);

    private sealed record NewPassword(string? Password);

    private sealed record NewToken(string? Name, Role? Role, string[]? Channels = null, DateTimeOffset? ExpiresAt = null);

    private sealed record CreatedToken(Guid Id, string Name, Role Role, string Token);
}
