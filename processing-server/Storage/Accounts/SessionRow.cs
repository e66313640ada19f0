using Framewatch.Server.Model;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Framewatch.Server.Storage;

/// <summary>One browser's sign-in. Its cookie counts only while this row exists, on whichever server.</summary>
internal sealed class SessionRow
{
    public required string Hash { get; set; }

    public Guid UserId { get; set; }

    public UserRow? User { get; set; }

    public DateTimeOffset ExpiresAt { get; set; }

    public Caller ToCaller() =>
        new(UserId, User!.UserName!, User.Role, User.ProviderKey is null ? CallerKind.PasswordUser : CallerKind.ProviderUser)
        {
            ExpiresAt = ExpiresAt,
        };

    internal sealed class Table : IEntityTypeConfiguration<SessionRow>
    {
        public void Configure(EntityTypeBuilder<SessionRow> builder)
        {
            builder.ToTable("sessions").HasKey(row => row.Hash);
            builder.HasOne(row => row.User).WithMany().HasForeignKey(row => row.UserId);
        }
    }
}
