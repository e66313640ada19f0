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
    DateTimeOffset? ExpiresAt, DateTimeOffset? LastUsedAt);

/// <summary>A user. One without a password signs in through the OpenID Connect provider.</summary>
public sealed record UserView(
    string Name, Role Role, bool HasPassword, DateTimeOffset? LockedUntil, DateTimeOffset CreatedAt,
    DateTimeOffset? LastSignInAt);
