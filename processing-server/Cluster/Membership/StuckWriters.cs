using Framewatch.Server.Storage;
using Npgsql;

namespace Framewatch.Server.Cluster;

/// <summary>
/// A server that freezes or is cut off in mid-transaction keeps its locks, and nobody could take its channels or vote it
/// dead. So a Framewatch session that holds another up, and has long said nothing, is ended. If it lives, it tries again.
/// </summary>
internal sealed class StuckWriters(ServerSettings settings, TimeProvider time) : BackgroundService
{
    private const string Sql = """
        SELECT pg_terminate_backend(holder.pid) FROM pg_stat_activity holder
        WHERE holder.datname = current_database() AND holder.usename = current_user
          AND holder.application_name = current_setting('application_name')
          AND holder.wait_event = 'ClientRead' AND holder.state_change < now() - interval '3 seconds'
          AND holder.pid IN (
            SELECT unnest(pg_blocking_pids(waiter.pid)) FROM pg_stat_activity waiter
            WHERE waiter.datname = current_database() AND waiter.wait_event IN ('transactionid', 'tuple'))
        """;

    private static readonly TimeSpan Every = TimeSpan.FromSeconds(1);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        // A connection of its own, since all those of the pool may be among the ones that wait.
        await using var source = NpgsqlDataSource.Create(PostgresEngine.Parse(settings.Database));
        using var timer = new PeriodicTimer(Every, time);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            try
            {
                await using var command = source.CreateCommand(Sql);
                await command.ExecuteNonQueryAsync(stoppingToken);
            }
            catch (Exception error) when (Database.IsFailure(error))
            {
                // The channels' commits tell of the outage.
            }
        }
    }
}
