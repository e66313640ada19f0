using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Framewatch.Server.Storage;

internal enum SnapshotPart
{
    /// <summary><see cref="ChannelEngine.Save"/>, with every commit.</summary>
    Engine,

    /// <summary>A <see cref="DetectorMemory"/>. It is the larger, and is written only when there is a new one.</summary>
    Detectors,
}

/// <summary>What a channel's analysis remembered at its last commit, so that any server can carry the run on exactly.</summary>
internal sealed class SnapshotRow
{
    public int ChannelId { get; set; }

    public SnapshotPart Part { get; set; }

    public long RunId { get; set; }

    /// <summary>The number of the engine's commit, or of the detectors' frame.</summary>
    public long Position { get; set; }

    public required byte[] Bytes { get; set; }

    public static SnapshotRow Of(RunRow run, SnapshotPart part, long position, byte[] bytes) =>
        new() { ChannelId = run.ChannelId, Part = part, RunId = run.Id, Position = position, Bytes = bytes };

    internal sealed class Table : IEntityTypeConfiguration<SnapshotRow>
    {
        public void Configure(EntityTypeBuilder<SnapshotRow> builder)
        {
            builder.ToTable("snapshots").BelongsToChannel();
            builder.HasKey(row => new { row.ChannelId, row.Part });
        }
    }
}
