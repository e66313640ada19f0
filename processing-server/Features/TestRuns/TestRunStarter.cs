using Framewatch.Server.Model;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Features;

/// <summary>Checks all that can be checked before a run starts, so that a mistake does not cost its duration.</summary>
internal sealed class TestRunStarter(
    Database database, DocumentStore documents, RunSampler sampler, ServerSettings settings, TimeProvider time)
{
    public const int MaxRunning = 200;

    private const int MaxSeconds = 4 * 3600;
    private const int MaxTags = 20;
    private const int MaxTextLength = 200;
    private const int MaxKeyLength = 40;

    /// <summary>A name, a label or a tag's value: one line.</summary>
    /// <exception cref="Refusal">It is not.</exception>
    public static string CheckText(string what, string? text) =>
        text?.Trim() is { Length: > 0 and <= MaxTextLength } line && !line.Any(char.IsControl)
            ? line
            : throw Refusal.BadRequest($"{what} must be one line of 1 to {MaxTextLength} characters.");

    /// <summary>A tag's key as it is stored, so that <c>Error level</c> and <c>error-level</c> group together.</summary>
    /// <exception cref="Refusal">It is not a word.</exception>
    public static string CheckKey(string typed) =>
        typed.Trim().ToLowerInvariant().Replace(' ', '_').Replace('-', '_') is { Length: > 0 and <= MaxKeyLength } key
            && key.All(letter => char.IsLetterOrDigit(letter) || letter is '_' or '.')
            ? key
            : throw Refusal.BadRequest(
                $"A tag's key must be 1 to {MaxKeyLength} letters, digits, '_' or '.', such as error_level.");

    public async Task<TestRunRow> StartAsync(NewTestRun request, Actor actor, CancellationToken cancel)
    {
        var (id, now) = (TestRunStore.NewId(), time.GetUtcNow());
        var start = request.StartedAt ?? now;
        Check(request, start, now);
        var yaml = request.SpecificationYaml
            ?? (request.Specification is { } stored ? await Specifications.GetAsync(documents, stored, cancel) : null);
        if (yaml is not null && !Specifications.Parse(yaml).HasLimits && (request.Reference ?? request.Baseline) is null)
        {
            throw Refusal.BadRequest(
                "The specification only says how to compare with a reference; name a reference or a baseline.");
        }

        var row = new TestRunRow
        {
            Id = id,
            Channel = DocumentStore.CheckName("channel", request.Channel),
            Name = CheckText("name", request.Name ?? request.Channel),
            Reference = request.Reference is null ? null : DocumentStore.CheckName("reference", request.Reference),
            Baseline = request.Baseline,
            BaselineRunId = request.Baseline is { } baseline ? await Baselines.GetAsync(documents, baseline, cancel) : null,
            Specification = request.Specification is null ? null : CheckText("specification", request.Specification),
            SpecificationYaml = yaml,
            StartedBy = actor.Name,
            Start = start,
            End = start.AddSeconds(request.DurationS),
            Tags = TagsOf(id, request.Tags ?? []),
        };
        await database.WriteAsync(
            async db =>
            {
                await db.GetChannelAsync(row.Channel, cancel);
                await db.GetChannelAsync(row.Reference ?? row.Channel, cancel);
                return await db.Set<TestRunRow>().CountAsync(run => run.Verdict == null, cancel) < MaxRunning
                    ? db.Add(row).Entity
                    : throw Refusal.TooMany(
                        $"{MaxRunning} runs are under way, which is the limit; stop one first.");
            },
            cancel);
        sampler.Watch(row);
        return row;
    }

    private static List<TestTagRow> TagsOf(string run, Dictionary<string, string> tags)
    {
        List<TestTagRow> rows =
        [
            .. tags.Select(tag => (Key: CheckKey(tag.Key), tag.Value))
                .Select(tag => new TestTagRow { RunId = run, Key = tag.Key, Value = CheckText($"The tag {tag.Key}", tag.Value) }),
        ];
        return rows.Count > MaxTags ? throw Refusal.BadRequest($"There are {rows.Count} tags; the limit is {MaxTags}.")
            : rows.CountBy(row => row.Key).FirstOrDefault(key => key.Value > 1).Key is { } twice
                ? throw Refusal.BadRequest($"The tag {twice} is given twice.")
                : rows;
    }

    private void Check(NewTestRun request, DateTimeOffset start, DateTimeOffset now)
    {
        var problem = request switch
        {
            { DurationS: not (>= 1 and <= MaxSeconds) } => $"duration_s is {request.DurationS}; use 1 to {MaxSeconds} seconds.",
            { Reference: not null, Baseline: not null } => "Name a reference or a baseline, not both.",
            { Reference: not null } when request.Reference == request.Channel => "A box cannot be its own reference.",
            _ when !TimeRange.IsPlausible(start) || start > now.AddDays(1) => "started_at must be no more than a day ahead.",
            _ when request.DurationS >= settings.Retention.Frames.Age.TotalSeconds =>
                "The run is longer than frames are kept; shorten it, or raise retention.frames.age.",
            _ => null,
        };
        if (problem is not null)
        {
            throw Refusal.BadRequest(problem);
        }
    }
}
