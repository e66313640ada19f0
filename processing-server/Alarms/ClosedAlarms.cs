namespace Framewatch.Server;

internal static class ClosedAlarms
{
    /// <summary>Tells viewers and hooks of what was closed, once its transaction is committed.</summary>
    public static void Announce(this Closed closed, LiveFeed feed, AlarmStore store)
    {
        closed.Alarms.ForEach(row => feed.Publish(row.ToView()));
        closed.Incidents.ForEach(row => feed.Publish(row.ToView()));
        if (closed.Alarms.Count > 0)
        {
            store.Committed();
        }
    }
}
