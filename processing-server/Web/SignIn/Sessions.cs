using System.Security.Claims;
using Framewatch.Server.Features;
using Framewatch.Server.Model;
using Framewatch.Server.Storage;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Identity;

namespace Framewatch.Server.Web;

/// <summary>Begins and ends a browser's sign-in: Identity's cookie, and the row that it points to.</summary>
internal sealed class Sessions(SignInManager<UserRow> identity, Database database, TimeProvider time)
{
    public const string Claim = "framewatch:session";

    /// <summary>A further sign-in ends the user's oldest. A control room's screens often share one viewer.</summary>
    public const int MostForOneUser = 100;

    /// <param name="context">The request that gets the cookie.</param>
    /// <param name="user">As they were when they proved themselves.</param>
    /// <param name="lifetime">It is not extended by use.</param>
    /// <exception cref="Refusal">The user has been removed, or their password reset, since.</exception>
    public async Task BeginAsync(HttpContext context, UserRow user, TimeSpan lifetime)
    {
        var secret = Secret.Create();
        var now = time.GetUtcNow();
        var cancel = context.RequestAborted;
        await database.WriteAsync(StoreAsync, cancel);
        await identity.SignInWithClaimsAsync(
            user, new AuthenticationProperties { IsPersistent = true, ExpiresUtc = now + lifetime }, [new(Claim, secret)]);

        async Task StoreAsync(FramewatchDb db)
        {
            await AccessRevision.RaiseAsync(db, cancel);
            if (await db.Set<UserRow>().Where(row => row.Id == user.Id && row.SecurityStamp == user.SecurityStamp)
                .ExecuteUpdateAsync(set => set.SetProperty(row => row.LastSignInAt, now), cancel) == 0)
            {
                throw Refusal.Conflict("The account has just been changed; sign in again.");
            }

            var sessions = db.Set<SessionRow>();
            db.RemoveRange(await sessions.Where(row => row.UserId == user.Id).OrderByDescending(row => row.ExpiresAt)
                .Skip(MostForOneUser - 1).ToListAsync(cancel));
            db.Add(new SessionRow { Hash = Secret.Hash(secret), UserId = user.Id, ExpiresAt = now + lifetime });
            var how = user.ProviderKey is null ? "with a password" : "through OpenID Connect";
            db.Add(AuditRow.Of(now, Actor.Of(context) with { Name = user.UserName! }, AuditAction.SignedIn, user.UserName!, how));
        }
    }

    public async Task EndAsync(HttpContext context)
    {
        if (context.User.FindFirstValue(Claim) is { } secret)
        {
            var hash = Secret.Hash(secret);
            var actor = Actor.Of(context);
            var cancel = context.RequestAborted;
            await database.WriteAsync(
                async db =>
                {
                    await AccessRevision.RaiseAsync(db, cancel);
                    await db.Set<SessionRow>().Where(row => row.Hash == hash).ExecuteDeleteAsync(cancel);
                    db.Add(AuditRow.Of(time.GetUtcNow(), actor, AuditAction.SignedOut, actor.Name));
                },
                cancel);
        }

        await context.SignOutAsync(IdentityConstants.ApplicationScheme);
    }
}

/// <summary>A cookie says only who. The role is looked up for each request, so that a change counts at once.</summary>
internal sealed class UserClaims : IUserClaimsPrincipalFactory<UserRow>
{
    public Task<ClaimsPrincipal> CreateAsync(UserRow user) => Task.FromResult(new ClaimsPrincipal(
        new ClaimsIdentity([new(ClaimTypes.NameIdentifier, $"{user.Id}")], IdentityConstants.ApplicationScheme)));
}
