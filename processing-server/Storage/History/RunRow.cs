using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Framewatch.Server.Storage;

/// <summary>
/// One start of a channel's source. Each of its frames below <see cref="NextFrame"/> is in a segment or in a gap.
/// </summary>
internal sealed class RunRow
{
    public long Id { get; set; }

    public int ChannelId { get; set; }

    /// <summary>The node's name for the run.</summary>
    public Guid Key { get; set; }

    public required string Node { get; set; }

    public DateTimeOffset StartedAt { get; set; }

    public DateTimeOffset? EndedAt { get; set; }

    public long NextFrame { get; set; }

    /// <summary>Counts commits, so that one that is tried again after a lost answer is not applied twice.</summary>
    public long Commits { get; set; }

    /// <summary>Added to the run's stored times, it gives the server's clock, late by the link's least delay.</summary>
    public long ClockOffsetUs { get; set; }

    internal sealed class Table : IEntityTypeConfiguration<RunRow>
    {
        public void Configure(EntityTypeBuilder<RunRow> builder)
        {
            builder.ToTable("runs").BelongsToChannel();
            builder.HasIndex(row => new { row.ChannelId, row.Key }).IsUnique();
        }
    }
}
