using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Framewatch.Server.Storage;

/// <summary>A channel's transport counts over a stretch of time: about a second with errors, or up to a minute without.</summary>
internal sealed class TransportRow : IRetained
{
    public int ChannelId { get; set; }

    public DateTimeOffset Start { get; set; }

    public DateTimeOffset End { get; set; }

    /// <summary>The errors that can cost picture or sound.</summary>
    public long Faults { get; set; }

    /// <summary>Datagrams that the node's own socket dropped.</summary>
    public long SocketDrops { get; set; }

    public long Packets { get; set; }

    public bool Scrambled { get; set; }

    /// <summary>The highest.</summary>
    public double? RtpJitterMs { get; set; }

    /// <summary>Every count that is not zero, as a JSON object.</summary>
    public required string Counts { get; set; }

    public int Bytes { get; set; }

    internal sealed class Table : IEntityTypeConfiguration<TransportRow>
    {
        public void Configure(EntityTypeBuilder<TransportRow> builder)
        {
            builder.ToTable("transport").BelongsToChannel();
            builder.HasKey(row => new { row.ChannelId, row.Start });
            builder.HasIndex(row => row.Start);
        }
    }
}
