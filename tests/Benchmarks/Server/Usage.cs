using System.Diagnostics;
using System.Globalization;
using Framewatch.Harness;

namespace Framewatch.Benchmarks;

/// <summary>What a process has used since it started.</summary>
internal readonly record struct Usage(TimeSpan Cpu, long AllocatedBytes, long PeakMemoryBytes)
{
    /// <summary>The environment of a process whose allocation is to be read.</summary>
    public static IReadOnlyDictionary<string, string> Variables { get; } =
        new Dictionary<string, string> { ["DOTNET_STARTUP_HOOKS"] = typeof(StartupHook).Assembly.Location };

    public static Usage Of(ChildProcess child)
    {
        using var process = Process.GetProcessById(child.Id);
        var report = child.Errors.Split('\n').Last(line => line.StartsWith(StartupHook.Marker, StringComparison.Ordinal));
        return new Usage(
            process.TotalProcessorTime,
            long.Parse(report[StartupHook.Marker.Length..], CultureInfo.InvariantCulture),
            process.PeakWorkingSet64);
    }

    public Usage Since(Usage before) =>
        this with { Cpu = Cpu - before.Cpu, AllocatedBytes = AllocatedBytes - before.AllocatedBytes };
}
