using Framewatch.Server.Storage;

namespace Framewatch.Server.Pipeline;

internal static class ClosedFaultEvents
{
    /// <summary>Tells viewers and hooks of what was closed, once its transaction is committed.</summary>
    public static void Announce(this Closed closed, ChannelEvents events, AlarmStore store)
    {
        closed.Alarms.ForEach(row => events.Publish(row.ToView()));
        closed.Incidents.ForEach(row => events.Publish(row.ToView()));
        if (closed.Alarms.Count > 0)
        {
            store.Committed();
        }
    }
}
