using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Framewatch.Server.Cluster;

/// <summary>The one row that counts the changes of membership, and holds what the servers know each other by.</summary>
internal sealed class ClusterRow
{
    public const int Only = 1;

    public int Id { get; set; }

    public int Version { get; set; }

    /// <summary>A certificate and its key in PEM; null until the first server makes them.</summary>
    public string? Key { get; set; }

    public List<MemberRow> Members { get; } = [];

    internal sealed class Table : IEntityTypeConfiguration<ClusterRow>
    {
        public void Configure(EntityTypeBuilder<ClusterRow> builder)
        {
            builder.ToTable("cluster_version").HasData(new { Id = Only, Version = 0 });
            builder.Property(row => row.Id).ValueGeneratedNever();
            builder.HasMany(row => row.Members).WithOne().HasForeignKey(row => row.ClusterId);
        }
    }
}
