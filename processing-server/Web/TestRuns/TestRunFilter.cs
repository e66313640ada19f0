using Framewatch.Server.Features;
using Framewatch.Server.Model;
using Framewatch.Server.Storage;
using Framewatch.Testing;
using Microsoft.AspNetCore.Mvc;

namespace Framewatch.Server.Web;

/// <summary>The filters of the list of runs and of their statistics, bound from a query with <c>[AsParameters]</c>.</summary>
internal sealed record TestRunFilter(
    [FromQuery(Name = "channel")] string? Channel,
    [FromQuery(Name = "verdict")] string? Outcome,
    [FromQuery(Name = "tag")] string[]? Tags,
    [FromQuery(Name = "from")] DateTimeOffset? From,
    [FromQuery(Name = "to")] DateTimeOffset? To)
{
    private const int MaxTags = 20;

    /// <summary>The runs that pass, newest first, with their tags.</summary>
    /// <exception cref="Refusal">A filter has a value that no run can have.</exception>
    public IQueryable<TestRunRow> Apply(FramewatchDb db)
    {
        var range = TimeRange.Of(From, To);
        var runs = db.Set<TestRunRow>().Include(run => run.Tags).Where(run => run.Start >= range.From && run.Start <= range.To);
        if (!string.IsNullOrEmpty(Channel))
        {
            var channel = DocumentStore.CheckName("channel", Channel);
            runs = runs.Where(run => run.Channel == channel);
        }

        if (!string.IsNullOrEmpty(Outcome))
        {
            Verdict? verdict = Outcome switch
            {
                "passed" => Verdict.Passed,
                "failed" => Verdict.Failed,
                "error" => Verdict.Error,
                "running" => null,
                _ => throw Refusal.BadRequest($"verdict is '{Outcome}'; use passed, failed, error or running."),
            };
            runs = runs.Where(run => run.Verdict == verdict);
        }

        ApiLimits.Within("The number of tags", Tags?.Length ?? 0, 0, MaxTags);
        foreach (var tag in Tags ?? [])
        {
            var (key, value) = tag.Split('=', 2) is [var left, var right]
                ? (TestRunStarter.CheckKey(left), right == "" ? null : TestRunStarter.CheckText("A tag's value", right))
                : throw Refusal.BadRequest("tag takes KEY=VALUE, such as firmware=2.1, or KEY= for runs without that tag.");
            runs = value is null
                ? runs.Where(run => !run.Tags.Any(other => other.Key == key))
                : runs.Where(run => run.Tags.Any(other => other.Key == key && other.Value == value));
        }

        return runs.OrderByDescending(run => run.Start).ThenByDescending(run => run.Id);
    }
}
