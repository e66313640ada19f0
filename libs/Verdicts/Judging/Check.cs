using System.Globalization;

namespace Framewatch.Testing;

public enum Verdict
{
    Passed,
    Failed,

    /// <summary>The rig could not measure enough to tell.</summary>
    Error,
}

/// <summary>One thing that was asked of the box, and how it did.</summary>
/// <param name="Name">The key of the specification, such as <c>metrics.blur.max</c>.</param>
/// <param name="Verdict">Of this check alone.</param>
/// <param name="Detail">A sentence that gives the value and the limit.</param>
/// <param name="Value">What was measured; null if nothing was.</param>
/// <param name="Limit">What it was held to.</param>
public sealed record Check(string Name, Verdict Verdict, string Detail, double? Value = null, double? Limit = null)
{
    private const int MostStretches = 100;

    /// <summary>The first places where the box was at fault.</summary>
    public IReadOnlyList<Stretch> Where { get; init; } = [];

    internal static Check AtMost(string name, string what, double? value, double limit, string unit = "") =>
        Against(name, what, value, limit, unit, floor: false);

    internal static Check AtLeast(string name, string what, double? value, double limit, string unit = "") =>
        Against(name, what, value, limit, unit, floor: true);

    internal static string Amount(double value, string unit = "", int? decimals = null)
    {
        var format = "0." + new string('#', decimals ?? (Math.Abs(value) < 1 ? 4 : 2));
        return $"{value.ToString(format, CultureInfo.InvariantCulture)} {unit}".Trim();
    }

    /// <summary>Adds the places, if it has not passed.</summary>
    internal Check At(IEnumerable<Stretch> places) => Verdict == Verdict.Passed ? this : this with
    {
        Where =
        [
            .. Stretch.Join(places, bridge: 0.2).Take(MostStretches)
                .Select(place => new Stretch(Math.Round(place.FromS, 3) + 0, Math.Round(place.ToS, 3))),
        ],
    };

    private static Check Against(string name, string what, double? measured, double limit, string unit, bool floor)
    {
        if (measured is null)
        {
            return new Check(name, Verdict.Error, $"{what} could not be measured on any frame.", Limit: limit);
        }

        var value = Math.Round(measured.Value, FrameResult.Decimals);
        limit = Math.Round(limit, FrameResult.Decimals);

        // Rounding must not make a value look the same as a limit that it misses.
        var decimals = value != limit && Amount(value) == Amount(limit) ? FrameResult.Decimals : (int?)null;
        var detail = $"{what} was {Amount(value, unit, decimals)}; "
            + $"the {(floor ? "least" : "most")} allowed is {Amount(limit, unit, decimals)}.";
        return new Check(name, (floor ? value >= limit : value <= limit) ? Verdict.Passed : Verdict.Failed, detail, value, limit);
    }
}
