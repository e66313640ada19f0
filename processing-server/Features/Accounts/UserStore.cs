using Framewatch.Server.Model;
using Framewatch.Server.Storage;
using Microsoft.AspNetCore.Identity;
using Microsoft.AspNetCore.Identity.EntityFrameworkCore;

namespace Framewatch.Server.Features;

/// <summary>
/// Adds, changes and removes users through ASP.NET Core Identity. Each change is audited in its own transaction.
/// </summary>
internal sealed class UserStore(Database database, IServiceProvider services, TimeProvider time)
{
    public const int MaxUsers = 2000;

    public async Task<IReadOnlyList<UserView>> ListAsync(CancellationToken cancel)
    {
        await using var db = database.Read();
        var rows = await db.Set<UserRow>().OrderBy(row => row.NormalizedUserName).ToListAsync(cancel);
        return [.. rows.Select(row => row.ToView(time.GetUtcNow()))];
    }

    /// <exception cref="Refusal">A value is wrong, the name is in use, or there are too many.</exception>
    public Task<UserView> AddAsync(string? name, Role role, string? secret, Actor actor, CancellationToken cancel) => ChangeAsync(
        async (db, users) =>
        {
            var user = await NewAsync(db, DocumentStore.CheckName("user", name), OfPerson(role), cancel);
            if (await users.FindByNameAsync(name!) is not null)
            {
                throw Refusal.Conflict($"There is already a user named '{name}'.");
            }

            Check(await users.CreateAsync(user, Passwords.Checked(secret, user)));
            return Audited(db, user, actor, AuditAction.UserAdded, $"role {role.Name()}");
        },
        cancel);

    /// <summary>Also ends the user's lock-out and sign-ins.</summary>
    public Task<UserView> SetPasswordAsync(string name, string? password, Actor actor, CancellationToken cancel) => ChangeAsync(
        async (db, users) =>
        {
            var user = Local(await GetAsync(users, name), "password");
            Check(await users.RemovePasswordAsync(user));
            Check(await users.AddPasswordAsync(user, Passwords.Checked(password, user)));
            Check(await users.SetLockoutEndDateAsync(user, null));
            Check(await users.ResetAccessFailedCountAsync(user));
            await db.Set<SessionRow>().Where(row => row.UserId == user.Id).ExecuteDeleteAsync(cancel);
            return Audited(db, user, actor, AuditAction.PasswordSet);
        },
        cancel);

    public Task<UserView> SetRoleAsync(string name, Role role, Actor actor, CancellationToken cancel) => ChangeAsync(
        async (db, users) =>
        {
            var user = Local(await GetAsync(users, name), "role");
            var detail = $"from {user.Role.Name()} to {role.Name()}";
            user.Role = OfPerson(role);
            Check(await users.UpdateAsync(user));
            return Audited(db, user, actor, AuditAction.RoleSet, detail);
        },
        cancel);

    /// <summary>The user's sign-ins go too. The tokens that they made stay, since nodes and scripts may depend on them.</summary>
    public Task RemoveAsync(string name, Actor actor, CancellationToken cancel) => ChangeAsync(
        async (db, users) =>
        {
            var user = await GetAsync(users, name);
            Check(await users.DeleteAsync(user));
            var tokens = await TokenRow.Valid(db, time.GetUtcNow()).Where(token => token.CreatedBy == user.UserName)
                .ToListAsync(cancel);
            var listed = tokens.OrderByDescending(token => token.Role == Role.Admin)
                .ThenBy(token => token.Name, NaturalOrder.Comparer).Select(token => $"{token.Name} ({token.Role.Name()})");
            var detail = tokens.Count == 0 ? "" : $"tokens that they made are still valid: {string.Join(", ", listed)}";
            return Audited(db, user, actor, AuditAction.UserRemoved, detail);
        },
        cancel);

    /// <summary>
    /// Adds or updates the user that the provider vouches for. Only the key identifies them: people can often choose their
    /// name at a provider, so a name that is taken gets a number and never that user's account.
    /// </summary>
    public Task<UserRow> AdmitAsync(string key, string name, Role role, Actor actor, CancellationToken cancel) => ChangeAsync(
        async (db, users) =>
        {
            if (await db.Set<UserRow>().SingleOrDefaultAsync(row => row.ProviderKey == key, cancel) is { } known)
            {
                if (known.Role != role)
                {
                    Audited(db, known, actor, AuditAction.RoleSet, $"from {known.Role.Name()} to {role.Name()}");
                    known.Role = role;
                }

                return known;
            }

            var user = await NewAsync(db, name, role, cancel);
            for (var number = 2; await users.FindByNameAsync(user.UserName!) is not null; number++)
            {
                user.UserName = $"{name} ({number})";
            }

            user.ProviderKey = key;
            Check(await users.CreateAsync(user));
            Audited(db, user, actor, AuditAction.UserAdded, $"role {role.Name()}");
            return user;
        },
        cancel);

    /// <summary>Removes a user whom the provider no longer gives a role, and so ends their other sign-ins.</summary>
    public Task DismissAsync(string key, CancellationToken cancel) =>
        ChangeAsync((db, _) => db.Set<UserRow>().Where(row => row.ProviderKey == key).ExecuteDeleteAsync(cancel), cancel);

    private static async Task<UserRow> GetAsync(UserManager<UserRow> users, string name) =>
        await users.FindByNameAsync(DocumentStore.CheckName("user", name))
        ?? throw Refusal.NotFound($"There is no user named '{name}'.");

    private static UserRow Local(UserRow user, string what) => user.ProviderKey is null
        ? user
        : throw Refusal.BadRequest($"The {what} of '{user.UserName}' is set at the OpenID Connect provider.");

    private static Role OfPerson(Role role) =>
        role != Role.Node ? role : throw Refusal.BadRequest("A user is a viewer, an engineer or an admin; a node takes a token.");

    private static void Check(IdentityResult result)
    {
        if (!result.Succeeded)
        {
            throw Refusal.BadRequest(string.Join(' ', result.Errors.Select(error => error.Description)));
        }
    }

    private async Task<UserRow> NewAsync(FramewatchDb db, string name, Role role, CancellationToken cancel) =>
        await db.Set<UserRow>().CountAsync(cancel) < MaxUsers
            ? new UserRow { Id = Guid.NewGuid(), UserName = name, Role = role, CreatedAt = time.GetUtcNow() }
            : throw Refusal.Conflict($"There are {MaxUsers} users, which is the limit; remove one first.");

    private UserView Audited(FramewatchDb db, UserRow user, Actor actor, AuditAction action, string detail = "")
    {
        db.Add(AuditRow.Of(time.GetUtcNow(), actor, action, user.UserName!, detail));
        return user.ToView(time.GetUtcNow());
    }

    private Task<T> ChangeAsync<T>(Func<FramewatchDb, UserManager<UserRow>, Task<T>> change, CancellationToken cancel) =>
        database.WriteAsync(
            async db =>
            {
                await AccessRevision.RaiseAsync(db, cancel);
                using var users = ActivatorUtilities.CreateInstance<UserManager<UserRow>>(
                    services, new UserOnlyStore<UserRow, FramewatchDb, Guid>(db));
                return await change(db, users);
            },
            cancel);
}
