using System.Globalization;
using Framewatch.Server.Model;

namespace Framewatch.Server.Pipeline;

/// <summary>One PID's errors and lost packets over a stretch of time.</summary>
/// <param name="Pid">Its number.</param>
/// <param name="Content">Its codec or table; empty if that is not known.</param>
/// <param name="Counts">Those that are not zero.</param>
internal sealed record PidErrors(int Pid, string Content, Dictionary<string, long> Counts)
{
    // They are stored among a row's counts as "NAME/PID/CONTENT". A count's own name holds no slash.
    private const char Separator = '/';

    public static IEnumerable<KeyValuePair<string, long>> ToCounts(IEnumerable<TransportStretch> reports) => (
        from report in reports
        from pid in report.Status.Pids
        from error in pid.Errors
        where error.Value > 0
        select (Key: string.Join(Separator, error.Key, pid.Pid, TextLine.Of(pid.Content)), error.Value))
        .AggregateBy(error => error.Key, 0L, (sum, error) => sum + error.Value);

    /// <summary>Splits a row's counts into the programme's and those of each PID.</summary>
    public static (Dictionary<string, long> Counts, List<PidErrors> Pids) Split(Dictionary<string, long> stored) => (
        stored.Where(count => !count.Key.Contains(Separator)).ToDictionary(),
        [
            .. from count in stored
            let parts = count.Key.Split(Separator, 3)
            where parts.Length == 3
            group KeyValuePair.Create(parts[0], count.Value)
                by (Pid: int.Parse(parts[1], CultureInfo.InvariantCulture), Content: parts[2]) into pid
            orderby pid.Key.Pid
            select new PidErrors(pid.Key.Pid, pid.Key.Content, pid.ToDictionary()),
        ]);
}
