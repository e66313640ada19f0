namespace Framewatch.Settings;

/// <summary>One thing wrong in a user's file.</summary>
/// <param name="Line">Counts from 1; null if no one line is at fault.</param>
/// <param name="Message">The cause, and the remedy.</param>
public sealed record Problem(int? Line, string Message)
{
    public override string ToString() => Line is null ? Message : $"line {Line}: {Message}";
}

/// <summary>A user's file cannot be used. The message has a line for each problem, and is fit to print as it is.</summary>
public sealed class SettingsException : Exception
{
    private const int MostProblems = 50;

    public SettingsException(int? line, string message)
        : this([new Problem(line, message)])
    {
    }

    public SettingsException(IEnumerable<Problem> problems)
    {
        List<Problem> all = [.. problems.Distinct().OrderBy(problem => problem.Line ?? int.MaxValue)];
        Problems = all.Count <= MostProblems
            ? all
            : [.. all.Take(MostProblems - 1), new Problem(null, $"and {all.Count - MostProblems + 1} more problems")];
    }

    /// <summary>In the order of the file.</summary>
    public IReadOnlyList<Problem> Problems { get; }

    public string? File { get; init; }

    public override string Message => string.Join(
        '\n', Problems.Select(problem => File is null ? $"{problem}" : $"{File}{(problem.Line is null ? ':' : ',')} {problem}"));
}
