using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Framewatch.Server.Cluster;

/// <summary>One life of a server's silo, as Orleans records it.</summary>
internal sealed class MemberRow
{
    /// <summary>The endpoint and the generation.</summary>
    public required string Address { get; set; }

    public int ClusterId { get; set; } = ClusterRow.Only;

    public required string Name { get; set; }

    public required string Host { get; set; }

    public SiloStatus Status { get; set; }

    /// <summary>A line for each vote against it: the voter's address, a space, and the time in ticks.</summary>
    public required string Suspicions { get; set; }

    public DateTimeOffset StartedAt { get; set; }

    public DateTimeOffset AliveAt { get; set; }

    public DateTimeOffset ChangedAt { get; set; }

    internal sealed class Table : IEntityTypeConfiguration<MemberRow>
    {
        public void Configure(EntityTypeBuilder<MemberRow> builder) =>
            builder.ToTable("cluster_members").HasKey(row => row.Address);
    }
}
