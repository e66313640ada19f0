using Framewatch.Server.Model;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Framewatch.Server.Storage;

internal enum AuditAction
{
    SignedIn,
    SignInFailed,
    SignedOut,
    UserAdded,
    UserRemoved,
    RoleSet,
    PasswordSet,
    TokenCreated,
    TokenRevoked,

    /// <summary>Any other request that changed something.</summary>
    Changed,

    /// <summary>A wrong token, or too low a role.</summary>
    Refused,
}

/// <summary>A line of the audit log. It holds no request's body or query, and so no secret.</summary>
internal sealed class AuditRow
{
    public long Id { get; set; }

    public DateTimeOffset At { get; set; }

    public required string By { get; set; }

    public required string Address { get; set; }

    public AuditAction Action { get; set; }

    public required string Subject { get; set; }

    public required string Detail { get; set; }

    public static AuditRow Of(DateTimeOffset at, Actor actor, AuditAction action, string subject, string detail = "") => new()
    {
        At = at,
        By = actor.Name,
        Address = actor.Address,
        Action = action,
        Subject = TextLine.Of(subject),
        Detail = TextLine.Of(detail),
    };

    internal sealed class Table : IEntityTypeConfiguration<AuditRow>
    {
        public void Configure(EntityTypeBuilder<AuditRow> builder) => builder.ToTable("audit").HasIndex(row => row.At);
    }
}
