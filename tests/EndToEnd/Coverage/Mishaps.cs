using Framewatch.Analysis;

namespace Framewatch.EndToEndTests.Coverage;

internal enum Happening
{
    Frames,

    /// <summary>The rig loses frames, and says so.</summary>
    Drop,

    /// <summary>The node stands still, and says nothing of it.</summary>
    Pause,
    Outage,
    Rest,

    /// <summary>The node is away, and comes back with a new capture run.</summary>
    Restart,

    /// <summary>The node's clock is set. It takes no time.</summary>
    ClockStep,
}

/// <summary>Times are in frames of 40 ms from the start.</summary>
internal sealed record Episode(Happening What, int From, int Length, TimeSpan ClockError)
{
    public TimeKind Kind => What switch
    {
        Happening.Drop or Happening.Pause => TimeKind.Gap,
        Happening.Outage => TimeKind.Outage,
        Happening.Rest or Happening.Restart => TimeKind.Unscheduled,
        _ => TimeKind.Analyzed,
    };
}

/// <summary>A channel's made-up day: good frames, with one mishap after another in between. It knows the true account.</summary>
internal sealed class Mishaps
{
    public const int Rate = 25;

    private static readonly int[] ClockErrors = [3600, -3600, 10, -10, 86_400, 0];

    private readonly Random random;

    public Mishaps(int seed, int count)
    {
        random = new Random(seed);
        var kinds = Enum.GetValues<Happening>()[1..];
        var order = Enumerable.Range(0, count).Select(index => kinds[index % kinds.Length]).ToArray();
        random.Shuffle(order);
        var clockError = TimeSpan.Zero;
        foreach (var what in order.SelectMany(what => new[] { Happening.Frames, what }).Append(Happening.Frames))
        {
            clockError = what == Happening.ClockStep ? TimeSpan.FromSeconds(random.GetItems(ClockErrors, 1)[0]) : clockError;
            var length = what switch
            {
                Happening.Frames => random.Next(2 * Rate, 4 * Rate),
                Happening.Drop => random.Next(1, 3 * Rate),
                Happening.Pause or Happening.Outage => random.Next(3 * Rate, 20 * Rate),
                Happening.ClockStep => 0,
                _ => random.Next(Rate / 2, 20 * Rate),
            };
            Episodes.Add(new Episode(what, Length, length, clockError));
        }
    }

    public List<Episode> Episodes { get; } = [];

    public int Length => Episodes is [.., var last] ? last.From + last.Length : 0;

    public static TimeSpan TimeOf(long frames) => TimeSpan.FromSeconds(1) * frames / Rate;

    public static void AssertSame(TimeAccount expected, TimeAccount actual, double seconds, double within)
    {
        Assert.Equal(seconds, actual.AnalyzedS + actual.OutageS + actual.GapS + actual.UnscheduledS, 0.003);
        var errors = new[]
        {
            expected.AnalyzedS - actual.AnalyzedS, expected.OutageS - actual.OutageS, expected.GapS - actual.GapS,
            expected.UnscheduledS - actual.UnscheduledS,
        };
        Assert.True(errors.All(error => Math.Abs(error) <= within), $"Expected {expected}, not {actual}");
    }

    /// <summary>One inside each episode, and some anywhere.</summary>
    public List<(int From, int Length)> Windows(int more) =>
    [
        .. Episodes.Where(episode => episode.Length >= Rate + 10).Select(episode => (episode.From + 5, episode.Length - 10)),
        .. Enumerable.Range(0, more).Select(_ => random.Next(1, Length - (2 * Rate)))
            .Select(from => (from, random.Next(Rate, Math.Min(30 * Rate, Length - from)))),
    ];

    public TimeAccount AccountOf(int from, int length) => TimeAccount.Of(kind => Episodes.Where(episode => episode.Kind == kind)
        .Sum(episode => Math.Max(0, Math.Min(from + length, episode.From + episode.Length) - Math.Max(from, episode.From)))
        / (double)Rate);
}
