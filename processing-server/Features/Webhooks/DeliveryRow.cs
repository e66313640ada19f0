using System.Text.Json;
using Framewatch.Server.Model;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Framewatch.Server.Features;

internal enum DeliveryState
{
    Pending,
    Delivered,
    Failed,
}

/// <summary>One message for one webhook, written in the transaction that stores its alarm.</summary>
internal sealed class DeliveryRow
{
    public long Id { get; set; }

    public required string Webhook { get; set; }

    /// <summary>The alarm's id. Messages with one subject are delivered in order.</summary>
    public required string Subject { get; set; }

    public required string Type { get; set; }

    public required string Body { get; set; }

    public DeliveryState State { get; set; }

    public DateTimeOffset CreatedAt { get; set; }

    /// <summary>While an attempt is under way, the time at which another server may take it for dead.</summary>
    public DateTimeOffset DueAt { get; set; }

    public int Attempts { get; set; }

    public string? Error { get; set; }

    public static DeliveryRow For(string webhook, string type, AlarmView? alarm, DateTimeOffset now) => new()
    {
        Webhook = webhook,
        Subject = alarm?.Id ?? Guid.NewGuid().ToString("N"),
        Type = type,
        Body = JsonSerializer.Serialize(new { Type = type, Timestamp = now, Data = alarm }, ApiJson.Options),
        CreatedAt = now,
        DueAt = now,
    };

    /// <summary>The same on every attempt and from every server, so a receiver can drop a repeat.</summary>
    public string MessageId() => $"{Subject}-{Type.Replace('.', '-')}";

    internal sealed class Table : IEntityTypeConfiguration<DeliveryRow>
    {
        public void Configure(EntityTypeBuilder<DeliveryRow> builder)
        {
            builder.ToTable("webhook_deliveries").HasOne<WebhookRow>().WithMany().HasForeignKey(row => row.Webhook);
            builder.HasIndex(row => new { row.State, row.Webhook, row.DueAt });
            builder.HasIndex(row => new { row.Webhook, row.Subject });
        }
    }
}
