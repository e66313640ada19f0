using Framewatch.Server.Model;

namespace Framewatch.Server.Storage;

/// <summary>For a feature that must store something with each change of an alarm. Register it as a singleton.</summary>
internal interface IAlarmHook
{
    /// <summary>
    /// Runs inside the transaction that stores the change: what it adds to <paramref name="db"/> is committed with the
    /// alarm, exactly once, or not at all. It must have no other effect, since a transaction may be tried again.
    /// </summary>
    void Record(FramewatchDb db, AlarmView alarm, AlarmStep step);

    /// <summary>A transaction in which <see cref="Record"/> ran has been committed.</summary>
    void Committed();
}
