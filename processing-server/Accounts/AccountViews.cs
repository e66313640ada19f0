namespace Framewatch.Server;

public enum TokenState
{
    Active,
    Expired,
    Revoked,
}

/// <summary>A token, without its secret.</summary>
public sealed record TokenView(
    Guid Id, string Name, Role Role, TokenState State, IReadOnlyList<string> Channels, DateTimeOffset CreatedAt, string CreatedBy,
    DateTimeOffset? ExpiresAt, DateTimeOffset? LastUsedAt)
{
    internal static TokenView From(TokenRow row, DateTimeOffset now) => new(
        row.Id, row.Name, row.Role,
        row.RevokedAt is not null ? TokenState.Revoked : row.ExpiresAt <= now ? TokenState.Expired : TokenState.Active,
        TokenRow.Names(row.Channels), row.CreatedAt, row.CreatedBy, row.ExpiresAt, row.LastUsedAt);
}

/// <summary>A user. One without a password signs in through the OpenID Connect provider.</summary>
public sealed record UserView(
    string Name, Role Role, bool HasPassword, DateTimeOffset? LockedUntil, DateTimeOffset CreatedAt, DateTimeOffset? LastSignInAt)
{
    internal static UserView From(UserRow row, DateTimeOffset now) => new(
        row.UserName!, row.Role, row.ProviderKey is null, row.LockoutEnd > now ? row.LockoutEnd : null, row.CreatedAt,
        row.LastSignInAt);
}
