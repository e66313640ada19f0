using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Framewatch.Server.Cluster;

/// <summary>What a server last said of itself, for the others on the same database to show.</summary>
internal sealed class ServerRow
{
    public required string Name { get; set; }

    public DateTimeOffset SeenAt { get; set; }

    /// <summary>A <c>ServerView</c> as JSON.</summary>
    public required string Report { get; set; }

    internal sealed class Table : IEntityTypeConfiguration<ServerRow>
    {
        public void Configure(EntityTypeBuilder<ServerRow> builder) => builder.ToTable("servers").HasKey(row => row.Name);
    }
}
