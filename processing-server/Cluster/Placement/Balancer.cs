using Framewatch.Server.Pipeline;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Cluster;

/// <summary>Keeps asking the dispatcher what this server should pass on, and passes it on.</summary>
internal sealed class Balancer(
    PlacementClient placement, MemberState member, StreamSlots slots, DatabaseHealth health, TimeProvider time)
    : BackgroundService
{
    private static readonly TimeSpan Every = TimeSpan.FromSeconds(0.5);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Every, time);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            // No stream can start without the database, and the reports may not show yet that it has gone.
            if (await placement.RebalanceAsync(member.Id, stoppingToken) is [_, ..] moves
                && await health.AnswersAsync(stoppingToken))
            {
                moves.ForEach(move => slots.PassOn(move.Channel, move.Url));
            }
        }
    }
}
