using System.Text.Json;
using Framewatch.Server.Model;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Framewatch.Server.Storage;

/// <summary>A channel as of its last commit. Servers that do not own it show it from this row.</summary>
internal sealed class ChannelRow
{
    /// <summary>Begins the name of a deleted channel while its history is purged. No node can send a name with a comma.</summary>
    public const string DeletedPrefix = ",deleted ";

    /// <summary>How often an owner commits when it has nothing else to store.</summary>
    public static readonly TimeSpan SeenEvery = TimeSpan.FromSeconds(5);

    public int Id { get; set; }

    public required string Name { get; set; }

    /// <summary>Rises each time a stream takes the channel. A commit that bears an older one is refused.</summary>
    public long Epoch { get; set; }

    /// <summary>The latest capture run.</summary>
    public long? RunId { get; set; }

    /// <summary>The node token that last sent it. While that is valid, only a token that names the channel can take it.</summary>
    public Guid? TokenId { get; set; }

    public string Server { get; set; } = "";

    public string Node { get; set; } = "";

    public string NodeAddress { get; set; } = "";

    public string NodeVersion { get; set; } = "";

    public string Source { get; set; } = "";

    public bool Connected { get; set; }

    /// <summary>The time of the last commit. An owner commits every few seconds, even with no frames.</summary>
    public DateTimeOffset SeenAt { get; set; }

    public Health State { get; set; } = Health.Unknown;

    public DateTimeOffset StateSince { get; set; }

    public string? Reason { get; set; }

    /// <summary>A <see cref="FormatView"/> as JSON.</summary>
    public string? Format { get; set; }

    public DateTimeOffset? LastFrameAt { get; set; }

    public long FramesAnalyzed { get; set; }

    public long FramesMissed { get; set; }

    public long BytesRaw { get; set; }

    public long BytesReceived { get; set; }

    public ChannelView ToView(IEnumerable<AlarmRow> open, List<IncidentRow>? incidents = null) => new()
    {
        Id = Id,
        Name = Name,
        Epoch = Epoch,
        State = State,
        StateSince = StateSince,
        Connected = Connected,
        Reason = Reason,
        Node = Node,
        Server = Server,
        Source = Source,
        LastFrameAt = LastFrameAt,
        Format = Format is null ? null : JsonSerializer.Deserialize<FormatView>(Format, ApiJson.Options),
        FramesAnalyzed = FramesAnalyzed,
        FramesMissed = FramesMissed,
        BytesRaw = BytesRaw,
        BytesReceived = BytesReceived,
        Alarms = [.. open.Select(row => row.ToView())],
        Incidents = [.. (incidents ?? []).Where(incident => incident.EndedAt is null).Select(row => row.ToView())],
    };

    internal sealed class Table : IEntityTypeConfiguration<ChannelRow>
    {
        public void Configure(EntityTypeBuilder<ChannelRow> builder)
        {
            builder.ToTable("channels").HasIndex(row => row.Name).IsUnique();
            builder.Property(row => row.Epoch).IsConcurrencyToken();
        }
    }
}

internal static class ChannelOwnership
{
    /// <summary>Without those that have been deleted and are still being purged.</summary>
    public static IQueryable<ChannelRow> ListedChannels(this FramewatchDb db) =>
        db.Set<ChannelRow>().Where(row => !row.Name.StartsWith(ChannelRow.DeletedPrefix));

    /// <summary>Ties a table's rows to their channel, so that they go when it is deleted.</summary>
    public static void BelongsToChannel<T>(this EntityTypeBuilder<T> builder)
        where T : class => builder.HasOne<ChannelRow>().WithMany().HasForeignKey("ChannelId");
}
