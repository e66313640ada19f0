namespace Framewatch.Server.Model;

/// <summary>Whom a token or a sign-in stands for.</summary>
/// <param name="Id">The token's id, or the user's.</param>
/// <param name="Name">The token's name, or the user's.</param>
/// <param name="Role">What it may do.</param>
/// <param name="Kind">How it proves itself.</param>
internal sealed record Caller(Guid Id, string Name, Role Role, CallerKind Kind)
{
    /// <summary>Anybody on this machine, while the server has no account or token.</summary>
    public static Caller Guest { get; } = new(Guid.Empty, "guest", Role.Admin, CallerKind.Guest);

    public DateTimeOffset? ExpiresAt { get; init; }

    public bool Revoked { get; init; }

    /// <summary>As <c>TokenRow.Channels</c>.</summary>
    public string Channels { get; init; } = "";

    /// <summary>Null on a route that is open to anybody, when nobody has signed in.</summary>
    public static Caller? Of(HttpContext context) => context.Features.Get<Caller>();

    public bool May(Role needed) => Kind == CallerKind.Guest || Role.Includes(needed);

    /// <summary>Why it no longer counts; null while it does.</summary>
    public string? Lapse(DateTimeOffset now) =>
        Revoked ? $"The token '{Name}' has been revoked; ask an admin for a new one."
        : ExpiresAt is not { } end || now < end ? null
        : Kind == CallerKind.Token ? $"The token '{Name}' expired at {end.UtcDateTime:s}Z; ask an admin for a new one."
        : "The sign-in has ended; sign in again.";
}

internal enum CallerKind
{
    Guest,

    /// <summary>A token that lives only in this process, for the demo's own nodes.</summary>
    Process,
    Token,
    PasswordUser,
    ProviderUser,
}
