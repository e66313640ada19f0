namespace Framewatch.Testing;

/// <summary>Reads a specification's YAML.</summary>
public static class SpecificationReader
{
    public const int MaxLength = 64 * 1024;

    private static readonly TimeSpan LongestDelay = TimeSpan.FromSeconds(60);

    /// <exception cref="SettingsException">With everything that is wrong in it.</exception>
    public static Specification Parse(string text)
    {
        if (text.Length > MaxLength)
        {
            throw new SettingsException(null, $"the specification is longer than the limit of {MaxLength} characters");
        }

        var read = YamlSettings.Read(text, Read);
        return read.HasLimits || read.NeedsReference
            ? read
            : throw new SettingsException(
                null, "the specification sets no limit; add plms, segments, metrics, alarms, under_errors or reference");
    }

    /// <summary>Every problem, since the one that explains the others, such as a misspelt key, need not come first.</summary>
    public static string OneLine(SettingsException error) => error.Message.Replace("\n", " | ", StringComparison.Ordinal);

    private static Specification Read(Section file) => new()
    {
        Plms = file.HasValue("plms") ? new PlmsBounds(file.Number("plms", 0)) : ReadPlms(file.Child("plms")),
        Segments = ReadShares(file.Child("segments")),
        Metrics = [.. Each(file.Child("metrics"), "max", MetricNames).Select(entry => ReadMetric(entry.Name, entry.Limits))],
        Alarms =
        [
            .. Each(file.Child("alarms"), "count", [AlarmLimits.Any, .. KindNames])
                .Select(entry => ReadAlarm(entry.Name, entry.Limits)),
        ],
        UnderErrors = ReadUnderErrors(file.Child("under_errors")),
        Reference = ReadReference(file.Child("reference")),
        NeedsReference = file.Has("reference"),
    };

    private static string[] MetricNames => [.. Metrics.All.Select(metric => metric.Name)];

    private static string[] KindNames => [.. AlarmKinds.All.Select(kind => kind.Name)];

    private static PlmsBounds ReadPlms(Section plms) => new(plms.Number("max", 0), plms.Number("mean_max", 0), ReadShares(plms));

    private static Shares ReadShares(Section shares) => new(shares.Share("yellow"), shares.Share("red"));

    private static MetricLimits ReadMetric(string name, Section metric)
    {
        var limits = new MetricLimits(
            name, metric.Number("min"), metric.Number("max"), metric.Number("mean_min"), metric.Number("mean_max"));
        if (limits.Min > limits.Max || limits.MeanMin > limits.MeanMax)
        {
            metric.Reject("has a lower limit above its upper one, which no box can meet");
        }

        RequireOne(metric, "min", "max", "mean_min", "mean_max");
        return limits;
    }

    private static AlarmLimits ReadAlarm(string kind, Section alarm)
    {
        RequireOne(alarm, "count", "red", "longest", "total");
        return new AlarmLimits(
            kind, alarm.WholeNumber("count"), alarm.WholeNumber("red"), alarm.Duration("longest"), alarm.Duration("total"));
    }

    private static ErrorBehaviour ReadUnderErrors(Section errors)
    {
        if (errors.Has("errors_end") && !errors.Has("recovery"))
        {
            errors.Reject("errors_end", "needs recovery beside it, which is counted from then");
        }

        return new ErrorBehaviour(errors.Duration("broken"), errors.Duration("recovery"), errors.Duration("errors_end"));
    }

    private static ReferenceMargins ReadReference(Section reference)
    {
        var defaults = new ReferenceMargins();
        return new ReferenceMargins
        {
            Margin = ReadMargin(reference),
            Grace = reference.Duration("grace") ?? defaults.Grace,
            MaxDelay = reference.Duration("max_delay", max: LongestDelay) ?? defaults.MaxDelay,
            Ignore = [.. (reference.Texts("ignore") ?? []).Select(kind => Known(reference, "ignore", kind, KindNames))],
            Metrics =
            [
                .. Each(reference.Child("metrics"), "margin", MetricNames).Select(entry =>
                {
                    entry.Limits.Require("margin");
                    return (entry.Name, entry.Limits.Number("margin", 0) ?? 0);
                }),
            ],
        };
    }

    /// <summary>Unlike a share it may pass 100%. A bare 20 could mean either, so it needs its sign.</summary>
    private static double? ReadMargin(Section reference)
    {
        var text = reference.Text("margin")?.Trim();
        var margin = text is null ? null : UserValue.Share(text);
        if (reference.Has("margin") && !(margin >= 0 && margin <= (text!.EndsWith('%') ? 100 : 1)))
        {
            reference.Reject("margin", "must be a percentage from 0% to 10000%, such as 50%");
        }

        return margin;
    }

    private static IEnumerable<(string Name, Section Limits)> Each(Section parent, string shortForm, string[] names) =>
        parent.Named(shortForm).Select(entry => (Known(entry.Section, null, entry.Name, names), entry.Section));

    private static string Known(Section section, string? key, string typed, string[] names)
    {
        if (Array.Find(names, name => Spelling.Same(name, typed)) is { } known)
        {
            return known;
        }

        if (key is null)
        {
            section.Reject($"is unknown; {Spelling.Suggest(typed, names)}");
        }
        else
        {
            section.Reject(key, $"cannot hold {Spelling.Quote(typed)}; {Spelling.Suggest(typed, names)}");
        }

        return typed;
    }

    private static void RequireOne(Section limits, params string[] keys)
    {
        if (!keys.Any(limits.Has))
        {
            limits.Reject($"sets no limit; give it one of {string.Join(", ", keys)}");
        }
    }
}
