using System.Runtime.InteropServices;

namespace Framewatch.Cli;

/// <summary>History is kept in the nodes' time, so the machines' clocks must agree.</summary>
internal static class ClockChecks
{
    private const string Check = "clock";
    private const string Remedy = "Turn NTP on, on every machine: 'sudo timedatectl set-ntp true', or install chrony.";
    private const int Unsynchronised = 5;

    /// <summary>A server corrects the times of a node whose clock is further off than this.</summary>
    private static readonly TimeSpan MaxSkew = TimeSpan.FromSeconds(2);

    public static Finding Own()
    {
        var now = $"{DateTime.UtcNow:yyyy-MM-dd HH:mm:ss} UTC";

        // A 'struct timex' of zeros asks for the state, and changes nothing.
        return AdjustTime(new byte[256]) switch
        {
            < 0 => new(Check, CheckStatus.Skipped, $"{now}; the system does not tell whether that is synchronised", Remedy),
            Unsynchronised => new(Check, CheckStatus.Warning, $"{now}, and nothing keeps it right", Remedy),
            _ => new(Check, CheckStatus.Ok, $"{now}, synchronised"),
        };
    }

    public static Finding Against(string other, TimeSpan ahead) => ahead.Duration() <= MaxSkew
        ? new(Check, CheckStatus.Ok, $"within {MaxSkew.TotalSeconds} s of {other}")
        : new(Check, CheckStatus.Warning,
            $"{ahead.Duration().TotalSeconds:0} s {(ahead.Ticks > 0 ? "behind" : "ahead of")} {other}",
            Remedy);

    [DllImport("libc", EntryPoint = "adjtimex")]
    private static extern int AdjustTime([In, Out] byte[] state);
}
