namespace Framewatch.Testing;

/// <summary>
/// Chooses the pictures to keep while a run is under way, so that every check that fails has one, with or without an alarm.
/// Show it the box's frames in order. Not thread-safe.
/// </summary>
/// <param name="specification">Null if the run has none.</param>
/// <param name="seconds">The run's length.</param>
public sealed class SampleChooser(Specification? specification, double seconds)
{
    private const int MostForEachReason = 20;
    private const double LeastSpacing = 1;

    /// <summary>PLM has no limit for one frame, so a frame is kept if it exceeds the highest so far by this factor.</summary>
    private const double NewPeak = 1.5;

    private readonly double spacing = Math.Max(LeastSpacing, seconds / MostForEachReason);
    private readonly Dictionary<string, double> lastKept = [];
    private double peak = 1;

    /// <param name="frame">The frame's values.</param>
    /// <param name="state">Its colour.</param>
    /// <param name="atS">Its time from the run's start.</param>
    /// <param name="profile">The channel's thresholds.</param>
    public bool Wants(FrameResult frame, Health state, double atS, Profile profile)
    {
        var due = Reasons(frame, state, profile)
            .Where(reason => !lastKept.TryGetValue(reason, out var keptAt) || atS - keptAt >= spacing).ToList();
        due.ForEach(reason => lastKept[reason] = atS);
        var isPeak = specification is { } limits && limits.Plms != new PlmsBounds() && frame["plm"] > NewPeak * peak;
        peak = isPeak ? frame["plm"]!.Value : peak;
        return due.Count > 0 || isPeak;
    }

    private IEnumerable<string> Reasons(FrameResult frame, Health state, Profile profile)
    {
        yield return "any";
        yield return $"{state}";
        var still = frame["freeze"] >= Screen.ShortestFreeze ? 1 : 0;
        yield return $"{SceneClassifier.Of(frame["black"] ?? double.NaN, frame["contrast"] ?? double.NaN, still, profile)}";

        foreach (var kind in AlarmKinds.All.Where(kind => kind.Cause == Screen.DamageCause))
        {
            if (frame[kind.Name] >= profile.RuleFor(kind).Yellow)
            {
                yield return Screen.DamageCause;
            }
        }

        foreach (var limits in specification?.Metrics ?? [])
        {
            var value = frame[limits.Metric];
            if (value < limits.Min || value < limits.MeanMin)
            {
                yield return $"{limits.Metric} low";
            }

            if (value > limits.Max || value > limits.MeanMax)
            {
                yield return $"{limits.Metric} high";
            }
        }
    }
}
