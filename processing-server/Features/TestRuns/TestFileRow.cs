using System.Text.Json;
using Framewatch.Server.Model;
using Framewatch.Server.Storage;
using Framewatch.Testing;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Framewatch.Server.Features;

/// <summary>One of the large things that a judged run keeps. The names are stored, and so are the JSON names in them.</summary>
internal sealed class TestFileRow
{
    public const string Findings = "findings.json";
    public const string Chart = "chart.json";
    public const string Pictures = "pictures.json";

    /// <summary>See <see cref="RecordingFile"/>.</summary>
    public const string Box = "box.json.gz";
    public const string Reference = "reference.json.gz";

    public required string RunId { get; set; }

    public required string Name { get; set; }

    public required byte[] Content { get; set; }

    public static string Picture(int index) => $"{index}.jpg";

    /// <summary>The pictures that <see cref="RunSampler"/> has kept for a run that is not judged yet.</summary>
    public static IQueryable<TestFileRow> Samples(FramewatchDb db, string run) =>
        db.Set<TestFileRow>().Where(row => row.RunId == run && row.Name.StartsWith(SampleName.Prefix));

    public static byte[] Json<T>(T value) => JsonSerializer.SerializeToUtf8Bytes(value, ApiJson.Options);

    internal sealed class Table : IEntityTypeConfiguration<TestFileRow>
    {
        public void Configure(EntityTypeBuilder<TestFileRow> builder)
        {
            builder.ToTable("test_files").HasKey(row => new { row.RunId, row.Name });
            builder.HasOne<TestRunRow>().WithMany().HasForeignKey(row => row.RunId);
        }
    }
}
