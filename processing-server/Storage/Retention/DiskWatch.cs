using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Framewatch.Server.Storage;

/// <summary>Removes the oldest history before SQLite's disk is full, and tells the admin that it does.</summary>
internal sealed partial class DiskWatch(
    Database database, RetentionSweep retention, ServerSettings settings, TimeProvider time, ILogger<DiskWatch> log)
    : BackgroundService, IHealthCheck
{
    /// <summary>Freeing a little more than is lacking spares a sweep after every commit.</summary>
    private const double Margin = 1.25;

    private static readonly TimeSpan Every = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan AfterFailure = TimeSpan.FromSeconds(10);

    private volatile string? warning;
    private long removedBytes;

    /// <summary>As last seen; null on PostgreSQL, whose disk the server cannot see.</summary>
    public long? FreeBytes => database.Disk is null ? null : LastFree;

    /// <summary>Null while there is room.</summary>
    public string? Warning => warning;

    /// <summary>History that went for lack of room, since the server started.</summary>
    public long RemovedBytes => Volatile.Read(ref removedBytes);

    private long LastFree { get; set; } = database.Disk?.FreeBytes ?? 0;

    public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken) =>
        Task.FromResult(warning is { } low ? HealthCheckResult.Degraded(low) : HealthCheckResult.Healthy());

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        for (var pause = Every; database.Disk is { } disk;)
        {
            await Task.Delay(pause, time, stoppingToken);
            try
            {
                pause = await CheckAsync(disk, stoppingToken) ? Every : AfterFailure;
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                LogFailed(Database.Describe(error));
                pause = AfterFailure;
            }
        }
    }

    /// <summary>False if room is lacking and there is nothing more to remove.</summary>
    private async Task<bool> CheckAsync(DataDisk disk, CancellationToken cancel)
    {
        await database.KeepReserveAsync(cancel);
        var wanted = disk.OnSmallDisk(settings.Retention.KeepFree);
        LastFree = disk.FreeBytes;

        // On a small disk, one commit can be larger than what is kept free.
        var isBlocked = database.ResultsLackRoom && LastFree < 5 * wanted;
        if (LastFree >= wanted && !isBlocked)
        {
            // A disk that retention alone keeps from filling never gets this far from its limit.
            if (LastFree >= 2 * wanted && warning is not null)
            {
                warning = null;
                LogRoom();
            }

            return true;
        }

        if (warning is null)
        {
            warning = $"The data folder's disk is nearly full. To keep {wanted / 1e6:0.#} MB free, the oldest history is removed "
                + "before its time; make room, or lower the sizes under retention.";
            LogLow(warning);
        }

        // Deleting would free nothing now, so it would go on until all history was gone.
        if (!await database.CanFreeRoomAsync(cancel))
        {
            return true;
        }

        // If another program fills the disk, giving up all history would not help for long.
        var lacking = Math.Max((long)(Margin * wanted) - LastFree, isBlocked ? wanted : 0)
            + disk.ReserveBytes - disk.ReservedBytes;
        var removed = await retention.ShrinkAsync(lacking, leave: wanted, cancel);
        database.ResultsLackRoom = false;
        Interlocked.Add(ref removedBytes, removed);
        LastFree = disk.FreeBytes;
        return removed > 0;
    }

    [LoggerMessage(LogLevel.Warning, "{Warning}")]
    private partial void LogLow(string warning);

    [LoggerMessage(LogLevel.Information, "The data folder's disk has room again")]
    private partial void LogRoom();

    [LoggerMessage(LogLevel.Warning, "No room could be made on the data folder's disk: {Cause}")]
    private partial void LogFailed(string cause);
}
