namespace Framewatch.Node;

/// <summary>
/// Deals out the turns of a round robin: first come, first served, except that every other turn goes to a channel in
/// alarm if one is waiting. Alarms can hold half of the places at the most, so they never starve the other channels.
/// </summary>
internal sealed class Rota(RoundRobinSettings settings, TimeProvider time)
{
    /// <summary>A turn runs on this long at the most to fill its last segment, which would otherwise span the pause.</summary>
    private static readonly TimeSpan MaxOvertime = TimeSpan.FromSeconds(2.5);

    private readonly Lock gate = new();
    private readonly List<Turn> waiting = [];
    private int running;
    private int held;
    private bool favoured;

    /// <summary>Joins the queue. Disposing the turn leaves it, or gives the place to the next.</summary>
    public Turn Ask(Func<bool> isInAlarm)
    {
        lock (gate)
        {
            var turn = new Turn(this, isInAlarm);
            waiting.Add(turn);
            Deal();
            return turn;
        }
    }

    private void Deal()
    {
        for (; running < settings.Group && waiting.Count > 0; running++)
        {
            var urgent = favoured ? null : waiting.Find(turn => turn.IsInAlarm());
            var next = urgent ?? waiting[0];
            favoured = urgent is not null;
            waiting.Remove(next);
            next.Granted.Set();
        }
    }

    private bool IsOver(Turn turn, bool segmentIsFull)
    {
        lock (gate)
        {
            var past = time.GetElapsedTime(turn.Began ??= time.GetTimestamp()) - settings.Dwell;
            var holds = past >= TimeSpan.Zero && past < settings.Hold && turn.IsInAlarm()
                && (turn.IsHeld || held < settings.Group / 2);
            held += (holds ? 1 : 0) - (turn.IsHeld ? 1 : 0);
            turn.IsHeld = holds;
            turn.Due = past < TimeSpan.Zero || holds || waiting.Count == 0 ? null : turn.Due ?? time.GetTimestamp();
            return turn.Due is { } due && (segmentIsFull || time.GetElapsedTime(due) >= MaxOvertime);
        }
    }

    private void End(Turn turn)
    {
        lock (gate)
        {
            running -= waiting.Remove(turn) ? 0 : 1;
            held -= turn.IsHeld ? 1 : 0;
            Deal();
        }
    }

    /// <summary>One channel's place in the queue, and then its visit.</summary>
    internal sealed class Turn(Rota rota, Func<bool> isInAlarm) : IDisposable
    {
        public ManualResetEventSlim Granted { get; } = new();

        public Func<bool> IsInAlarm => isInAlarm;

        public long? Began { get; set; }

        /// <summary>Since when it has owed its place to another.</summary>
        public long? Due { get; set; }

        public bool IsHeld { get; set; }

        /// <summary>Ask after each frame. The dwell time counts from the first, so tuning in takes none of it.</summary>
        public bool IsOver(bool segmentIsFull) => rota.IsOver(this, segmentIsFull);

        public void Dispose()
        {
            rota.End(this);
            Granted.Dispose();
        }
    }
}
