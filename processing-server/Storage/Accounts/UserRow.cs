using Microsoft.AspNetCore.Identity;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Framewatch.Server.Storage;

/// <summary>A person, who signs in with a password or else through the OpenID Connect provider.</summary>
internal sealed class UserRow : IdentityUser<Guid>
{
    public Role Role { get; set; }

    /// <summary>The provider's issuer and subject; null for a user with a password.</summary>
    public string? ProviderKey { get; set; }

    public DateTimeOffset CreatedAt { get; set; }

    public DateTimeOffset? LastSignInAt { get; set; }

    public UserView ToView(DateTimeOffset now) => new(
        UserName!, Role, ProviderKey is null, LockoutEnd > now ? LockoutEnd : null, CreatedAt,
        LastSignInAt);

    internal sealed class Table : IEntityTypeConfiguration<UserRow>
    {
        public void Configure(EntityTypeBuilder<UserRow> builder)
        {
            builder.ToTable("users").HasIndex(row => row.NormalizedUserName).IsUnique();
            builder.HasIndex(row => row.ProviderKey).IsUnique();
            builder.Property(row => row.ConcurrencyStamp).IsConcurrencyToken();
            builder.Ignore(row => row.Email).Ignore(row => row.NormalizedEmail).Ignore(row => row.EmailConfirmed)
                .Ignore(row => row.PhoneNumber).Ignore(row => row.PhoneNumberConfirmed).Ignore(row => row.TwoFactorEnabled);
        }
    }
}
