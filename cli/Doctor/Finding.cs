namespace Framewatch.Cli;

internal enum CheckStatus
{
    Ok,

    /// <summary>There was nothing to look at.</summary>
    Skipped,

    /// <summary>Framewatch runs, and some of it will work badly or not at all.</summary>
    Warning,
    Failed,
}

/// <summary>The result of one of <c>doctor</c>'s checks. All but a good one have a remedy.</summary>
internal sealed record Finding(string Check, CheckStatus Status, string Detail, string? Remedy = null);
