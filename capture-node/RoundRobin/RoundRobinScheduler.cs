namespace Framewatch.Node;

/// <summary>
/// Schedules the turns of a round robin: first come, first served, except that every other turn goes to a channel in
/// alarm if one is waiting. Alarms can hold half of the places at the most, so they never starve the other channels.
/// </summary>
internal sealed class RoundRobinScheduler(RoundRobinSettings settings, TimeProvider time)
{
    /// <summary>A turn runs on this long at the most to fill its last segment, which would otherwise span the pause.</summary>
    private static readonly TimeSpan MaxOvertime = TimeSpan.FromSeconds(2.5);

    private readonly Lock gate = new();
    private readonly List<Turn> waiting = [];
    private int running;

    // How many of the running turns have been extended for an alarm.
    private int extended;
    private bool lastWentToAlarm;

    /// <summary>Joins the queue. Disposing the turn leaves it, or gives the place to the next.</summary>
    public Turn Request(Func<bool> isInAlarm)
    {
        lock (gate)
        {
            var turn = new Turn(this, isInAlarm);
            waiting.Add(turn);
            GrantTurns();
            return turn;
        }
    }

    private void GrantTurns()
    {
        for (; running < settings.Group && waiting.Count > 0; running++)
        {
            var urgent = lastWentToAlarm ? null : waiting.Find(turn => turn.IsInAlarm());
            var next = urgent ?? waiting[0];
            lastWentToAlarm = urgent is not null;
            waiting.Remove(next);
            next.Granted.Set();
        }
    }

    private bool IsOver(Turn turn, bool segmentIsFull)
    {
        lock (gate)
        {
            turn.Began ??= time.GetTimestamp();
            var pastDwell = time.GetElapsedTime(turn.Began.Value) - settings.Dwell;
            var extend = pastDwell >= TimeSpan.Zero && pastDwell < settings.Hold && turn.IsInAlarm()
                && (turn.IsExtended || extended < settings.Group / 2);
            if (extend != turn.IsExtended)
            {
                extended += extend ? 1 : -1;
                turn.IsExtended = extend;
            }

            var mayGoOn = pastDwell < TimeSpan.Zero || extend || waiting.Count == 0;
            turn.Due = mayGoOn ? null : turn.Due ?? time.GetTimestamp();
            return turn.Due is { } due && (segmentIsFull || time.GetElapsedTime(due) >= MaxOvertime);
        }
    }

    private void End(Turn turn)
    {
        lock (gate)
        {
            var wasRunning = !waiting.Remove(turn);
            running -= wasRunning ? 1 : 0;
            extended -= turn.IsExtended ? 1 : 0;
            GrantTurns();
        }
    }

    /// <summary>One channel's place in the queue and, once it is granted, its time of being decoded.</summary>
    internal sealed class Turn(RoundRobinScheduler scheduler, Func<bool> isInAlarm) : IDisposable
    {
        public ManualResetEventSlim Granted { get; } = new();

        public Func<bool> IsInAlarm => isInAlarm;

        public long? Began { get; set; }

        /// <summary>Since when it has been due to end; null while it may go on.</summary>
        public long? Due { get; set; }

        public bool IsExtended { get; set; }

        /// <summary>Ask after each frame. The dwell time counts from the first, so tuning in takes none of it.</summary>
        public bool IsOver(bool segmentIsFull) => scheduler.IsOver(this, segmentIsFull);

        public void Dispose()
        {
            scheduler.End(this);
            Granted.Dispose();
        }
    }
}
