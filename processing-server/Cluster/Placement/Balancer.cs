namespace Framewatch.Server;

/// <summary>Keeps asking the dispatcher what this server should pass on, and passes it on.</summary>
internal sealed class Balancer(Dispatch dispatch, OwnStanding standing, StreamSlots slots, TimeProvider time) : BackgroundService
{
    private static readonly TimeSpan Every = TimeSpan.FromSeconds(0.5);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Every, time);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            foreach (var move in await dispatch.RelieveAsync(standing.Id, stoppingToken))
            {
                slots.PassOn(move.Channel, move.Url);
            }
        }
    }
}
