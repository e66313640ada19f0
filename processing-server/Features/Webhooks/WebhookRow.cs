using Framewatch.Server.Model;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Framewatch.Server.Features;

/// <summary>
/// A receiver of alarms. It is not a document, because its URL and secret must stay out of the record of changes.
/// </summary>
internal sealed class WebhookRow
{
    public required string Name { get; set; }

    public required string Url { get; set; }

    public required string Secret { get; set; }

    /// <summary>Yellow for every alarm, or red.</summary>
    public Health Severity { get; set; }

    /// <summary>Names with commas between them, which no name can hold; empty for all.</summary>
    public string Channels { get; set; } = "";

    /// <inheritdoc cref="Channels"/>
    public string Kinds { get; set; } = "";

    public static string[] Names(string list) => list.Split(',', StringSplitOptions.RemoveEmptyEntries);

    /// <summary>Scheme, host and port. Chat services keep their credential in the path.</summary>
    public string Target() => new Uri(Url).GetLeftPart(UriPartial.Authority);

    public bool Wants(AlarmView alarm) => alarm.Severity >= Severity
        && (Channels == "" || Names(Channels).Contains(alarm.Channel))
        && (Kinds == "" || Names(Kinds).Contains(alarm.Kind));

    internal sealed class Table : IEntityTypeConfiguration<WebhookRow>
    {
        public void Configure(EntityTypeBuilder<WebhookRow> builder)
        {
            builder.ToTable("webhooks").HasKey(row => row.Name);
            builder.Property(row => row.Name).HasMaxLength(128);
        }
    }
}
