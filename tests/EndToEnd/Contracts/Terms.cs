namespace Framewatch.EndToEndTests.Contracts;

/// <summary>
/// A contract as lines of text. A plain line is a promise, which a release may add and may not take back. A line
/// <c>SUBJECT ! DEMAND</c> asks something of callers: a release may drop it, and may add it only to a new subject.
/// </summary>
internal static class Terms
{
    private const string Mark = " ! ";

    public static string Demand(string subject, string demand) => subject + Mark + demand;

    public static List<string> Breaks(IEnumerable<string> released, IEnumerable<string> present)
    {
        var (then, now) = (released.ToHashSet(), present.ToHashSet());
        return
        [
            .. then.Except(now).Where(line => SubjectOf(line) is null).Select(line => $"gone: {line}"),
            .. now.Except(then).Where(line => SubjectOf(line) is { } subject && then.Contains(subject))
                .Select(line => $"new: {line}"),
        ];
    }

    private static string? SubjectOf(string line) => line.Split(Mark) is [var subject, _] ? subject : null;
}
