namespace Framewatch.Analysis;

/// <summary>The one classifier of moments, for alarms, timing and box tests.</summary>
public static class SceneClassifier
{
    // Below this deviation of luma there is nothing that could move.
    private const double FlatContrast = 1;

    public static Metric Metric { get; } = new("scene", "Scene", "", "What kind of moment the frame is, as a code.", 0, 7)
    {
        Labels = [.. Enum.GetNames<SceneKind>().Select(name => name.ToLowerInvariant())],
    };

    /// <summary>
    /// What these three metrics alone can tell, with NaN for a blank: black, blank, still, or else moving. It serves
    /// results that were stored without a scene, and a profile with a threshold of its own for black.
    /// </summary>
    public static SceneKind Of(double black, double contrast, double freeze, Profile profile) =>
        black >= profile.RuleFor(BlackDetector.Info.Alarms[0]).Yellow ? SceneKind.Black
        : contrast < FlatContrast ? SceneKind.Blank
        : freeze > 0 ? SceneKind.Still
        : SceneKind.Moving;
}
