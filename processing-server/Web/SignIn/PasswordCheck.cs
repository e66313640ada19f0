using System.Threading.RateLimiting;
using Framewatch.Protos;
using Framewatch.Server.Features;
using Framewatch.Server.Model;
using Framewatch.Server.Storage;
using Microsoft.AspNetCore.Identity;

namespace Framewatch.Server.Web;

/// <summary>
/// Checks passwords one at a time: a flood then takes one core at most, and no guess escapes the lock-out's count.
/// </summary>
internal sealed class PasswordCheck(AuditLog audit) : IDisposable
{
    private const int MostWaiting = 16;

    private readonly ConcurrencyLimiter turns = new(new ConcurrencyLimiterOptions { PermitLimit = 1, QueueLimit = MostWaiting });

    /// <summary>The user, or null whatever the cause: only the audit log tells whether a name exists or is locked.</summary>
    /// <exception cref="Refusal">Too many are waiting.</exception>
    public async Task<UserRow?> VerifyAsync(HttpContext context, string name, string password)
    {
        using var turn = await turns.AcquireAsync(1, context.RequestAborted);
        if (!turn.IsAcquired)
        {
            throw Refusal.TooMany($"{MostWaiting} sign-ins are waiting; try again shortly.");
        }

        var identity = context.RequestServices.GetRequiredService<SignInManager<UserRow>>();
        var users = identity.UserManager;
        var user = LinkLimits.NameProblem(name) is null ? await users.FindByNameAsync(name) : null;
        string cause;
        if (user is not { ProviderKey: null } || await users.IsLockedOutAsync(user))
        {
            // This takes as long as a real check.
            users.PasswordHasher.HashPassword(new UserRow(), password);
            cause = user is null ? "no such user" : user.ProviderKey is null ? "locked out" : "has no password";
        }
        else if (await identity.CheckPasswordSignInAsync(user, password, lockoutOnFailure: true) is { Succeeded: false } failure)
        {
            cause = failure.IsLockedOut ? "wrong password; now locked out" : "wrong password";
        }
        else
        {
            return user;
        }

        // An unknown name is left out, since it is often a password typed into the wrong field.
        await audit.RecordAsync(Actor.Of(context), AuditAction.SignInFailed, user?.UserName ?? "", cause);
        return null;
    }

    public void Dispose() => turns.Dispose();
}
