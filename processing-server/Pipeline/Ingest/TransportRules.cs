using Framewatch.Protos;

namespace Framewatch.Server.Pipeline;

/// <summary>The limits on a node's transport report.</summary>
internal static class TransportRules
{
    private const int MaxCounts = 64;
    private const int MaxPids = 128;
    private const int MaxPidCounts = 16;
    private const long MaxCount = 1L << 48;

    public static string? Problem(TransportStatus status) =>
        status.Counts.Count > MaxCounts || status.Pids.Count > MaxPids
            ? $"a transport report may have {MaxCounts} counts and {MaxPids} PIDs"
        : status.Pids.Any(pid => pid.Errors.Count > MaxPidCounts) ? $"a PID in a transport report may have {MaxPidCounts} counts"
        : !status.Counts.Keys.Concat(status.Pids.SelectMany(pid => pid.Errors.Keys))
            .All(name => name.Length is > 0 and <= 40 && name.All(c => c is (>= 'a' and <= 'z') or '_'))
            ? "a transport count's name must be up to 40 small letters and underscores"
        : status.Pids.Select(pid => pid.Content).Append(status.ProgramName)
            .Any(text => text.Length > 2 * LinkLimits.MaxTextLength)
            ? "a name in a transport report is too long"
        : Numbers(status).Any(number => number is not (>= 0 and <= MaxCount)) ? "a number in a transport report is out of range"
        : null;

    private static IEnumerable<double> Numbers(TransportStatus status) =>
    [
        status.Faults, status.MultiplexPackets, status.RtpJitterMs, .. status.Counts.Values,
        .. status.Pids.SelectMany(pid => pid.Errors.Values.Append(pid.Packets)),
        .. status.Gop is { } gop
            ? [gop.Length, gop.AnchorDistance, gop.PacketsI, gop.PacketsP, gop.PacketsB]
            : Array.Empty<double>(),
    ];
}
