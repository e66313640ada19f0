namespace Framewatch.Testing;

/// <summary>The wording that all reports share.</summary>
public static class Facts
{
    private const int MostPlaces = 5;

    /// <summary>Where a check was not met, as a sentence; empty if it names no place.</summary>
    public static string Places(Check check)
    {
        var places = string.Join(", ", check.Where.Take(MostPlaces).Select(place => $"{place.FromS:0.00} to {place.ToS:0.00} s"));
        return check.Where.Count == 0 ? "" : $"At {places}{(check.Where.Count > MostPlaces ? " and later" : "")}.";
    }

    internal static IEnumerable<(string Name, string Value)> Of(TestRun run)
    {
        (string Name, string? Value)[] facts =
        [
            ("run", run.Id), ("channel", run.Channel), ("reference", run.Reference), ("baseline", run.Baseline),
            ("specification", run.Specification), .. run.Tags.Select(tag => (tag.Key, tag.Value)),
        ];
        return facts.Where(fact => !string.IsNullOrEmpty(fact.Value)).Select(fact => (fact.Name, fact.Value!));
    }
}
