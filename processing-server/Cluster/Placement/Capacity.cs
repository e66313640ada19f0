namespace Framewatch.Server.Cluster;

/// <summary>What this server can carry, in pixels a second.</summary>
internal sealed class Capacity(ServerSettings settings, StripePool pool, TimeProvider time) : BackgroundService
{
    /// <summary>The first trial runs beside the start, in code that is not yet optimised, so two more follow it.</summary>
    private static readonly TimeSpan[] Pauses = [TimeSpan.Zero, TimeSpan.FromSeconds(5), TimeSpan.FromSeconds(30)];

    /// <summary>Of one core. It belongs to the machine, so servers in one process share it.</summary>
    private static double bestRate;

    /// <summary>Null until it has been measured.</summary>
    public double? PixelsPerSecond => settings.Cluster.Capacity > 0 ? settings.Cluster.Capacity * 1e6
        : Volatile.Read(ref bestRate) is > 0 and var rate
            ? CapacityProbe.OfServer(rate, Math.Min(pool.Threads, Environment.ProcessorCount))
            : null;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        foreach (var pause in PixelsPerSecond is null ? Pauses : [])
        {
            await Task.Delay(pause, time, stoppingToken);
            var rate = await CapacityProbe.MeasureCoreAsync();
            Volatile.Write(ref bestRate, Math.Max(bestRate, rate));
        }
    }
}
