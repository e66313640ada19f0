using Framewatch.Server.Model;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Framewatch.Server.Storage;

/// <summary>A token. One that has lapsed stays for a while, so that its bearer can be told why it is refused.</summary>
internal sealed class TokenRow
{
    public const int MaxChannels = 1000;

    public Guid Id { get; set; }

    public required string Name { get; set; }

    public required string Hash { get; set; }

    public Role Role { get; set; }

    /// <summary>What a node may send, with commas between, which no name can hold. Empty for those it is first to use.</summary>
    public string Channels { get; set; } = "";

    public DateTimeOffset CreatedAt { get; set; }

    public required string CreatedBy { get; set; }

    public DateTimeOffset? ExpiresAt { get; set; }

    public DateTimeOffset? RevokedAt { get; set; }

    public DateTimeOffset? LastUsedAt { get; set; }

    public static string[] Names(string channels) => channels.Split(',', StringSplitOptions.RemoveEmptyEntries);

    public static IQueryable<TokenRow> Valid(FramewatchDb db, DateTimeOffset now) =>
        db.Set<TokenRow>().Where(row => row.RevokedAt == null && (row.ExpiresAt == null || row.ExpiresAt > now));

    public Caller ToCaller() =>
        new(Id, Name, Role, CallerKind.Token) { ExpiresAt = ExpiresAt, Revoked = RevokedAt is not null, Channels = Channels };

    public TokenView ToView(DateTimeOffset now) => new(
        Id, Name, Role,
        RevokedAt is not null ? TokenState.Revoked : ExpiresAt <= now ? TokenState.Expired : TokenState.Active,
        Names(Channels), CreatedAt, CreatedBy, ExpiresAt, LastUsedAt);

    internal sealed class Table : IEntityTypeConfiguration<TokenRow>
    {
        public void Configure(EntityTypeBuilder<TokenRow> builder) => builder.ToTable("tokens");
    }
}
