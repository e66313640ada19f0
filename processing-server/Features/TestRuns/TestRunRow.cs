using Framewatch.Testing;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Framewatch.Server.Features;

/// <summary>A test run. It names its channels and owns copies of their data, so it outlives both retention and them.</summary>
internal sealed class TestRunRow
{
    public required string Id { get; set; }

    public required string Name { get; set; }

    public required string Channel { get; set; }

    public string? Reference { get; set; }

    public string? Baseline { get; set; }

    /// <summary>The run that the baseline named when this one started.</summary>
    public string? BaselineRunId { get; set; }

    public string? Specification { get; set; }

    /// <summary>As it was when the run started.</summary>
    public string? SpecificationYaml { get; set; }

    public required string StartedBy { get; set; }

    public DateTimeOffset Start { get; set; }

    public DateTimeOffset End { get; set; }

    /// <summary>Null until it is judged.</summary>
    public Verdict? Verdict { get; set; }

    public string? Summary { get; set; }

    public double? PlmsMean { get; set; }

    public double? PlmsMax { get; set; }

    public List<TestTagRow> Tags { get; set; } = [];

    public double Seconds => (End - Start).TotalSeconds;

    public TestRun ToView() => new()
    {
        Id = Id,
        Name = Name,
        Channel = Channel,
        Reference = Reference,
        Baseline = Baseline,
        BaselineRun = BaselineRunId,
        Specification = Specification,
        Tags = new SortedDictionary<string, string>(Tags.ToDictionary(tag => tag.Key, tag => tag.Value), StringComparer.Ordinal),
        StartedBy = StartedBy,
        StartedAt = Start,
        DurationS = Math.Round(Seconds, 3),
        Verdict = Verdict,
        Summary = Summary,
        PlmsMean = PlmsMean,
        PlmsMax = PlmsMax,
    };

    internal sealed class Table : IEntityTypeConfiguration<TestRunRow>
    {
        public void Configure(EntityTypeBuilder<TestRunRow> builder)
        {
            builder.ToTable("test_runs").HasIndex(row => new { row.Start, row.Id });
            builder.HasIndex(row => new { row.Verdict, row.End });
            builder.HasMany(row => row.Tags).WithOne().HasForeignKey(tag => tag.RunId);
        }
    }
}

internal sealed class TestTagRow
{
    public required string RunId { get; set; }

    public required string Key { get; set; }

    public required string Value { get; set; }

    internal sealed class Table : IEntityTypeConfiguration<TestTagRow>
    {
        public void Configure(EntityTypeBuilder<TestTagRow> builder)
        {
            builder.ToTable("test_tags").HasKey(row => new { row.RunId, row.Key });
            builder.HasIndex(row => new { row.Key, row.Value });
        }
    }
}
