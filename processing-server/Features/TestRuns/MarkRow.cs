using System.Text.Json;
using Framewatch.Server.Model;
using Framewatch.Testing;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Framewatch.Server.Features;

/// <summary>A moment that a script marked on a channel, by the server's clock.</summary>
internal sealed class MarkRow
{
    public required string Id { get; set; }

    public required string Channel { get; set; }

    public required string Label { get; set; }

    public DateTimeOffset At { get; set; }

    /// <summary>What was timed from it, as a JSON list.</summary>
    public string Timings { get; set; } = "[]";

    public List<Timing> ReadTimings() => JsonSerializer.Deserialize<List<Timing>>(Timings, ApiJson.Options)!;

    internal sealed class Table : IEntityTypeConfiguration<MarkRow>
    {
        public void Configure(EntityTypeBuilder<MarkRow> builder)
        {
            builder.ToTable("test_marks").HasIndex(row => new { row.Channel, row.At });
            builder.HasIndex(row => row.At);
        }
    }
}
