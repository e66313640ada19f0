using Framewatch.Server.Storage;

namespace Framewatch.Server.Pipeline;

/// <summary>The engine that carries a claimed run on, and the memory of its detectors if that is known.</summary>
internal sealed record Resumption(ChannelEngine Engine, DetectorMemory? Memory = null)
{
    public static Resumption Of(Claim claim, Profile profile)
    {
        if (claim.Run.Commits == 0)
        {
            return new Resumption(new ChannelEngine(profile));
        }

        // An earlier release commits without a snapshot, and housekeeping ends the faults of a node that stays away.
        if (Find(SnapshotPart.Engine) is { } saved && saved.Position == claim.Run.Commits
            && ChannelEngine.Restore(saved.Bytes, profile) is { } engine
            && AreSame(engine.OpenAlarms, claim.OpenAlarms)
            && AreSame(engine.OpenNotes.Select(note => note.Fault), claim.OpenNotes))
        {
            return new Resumption(engine, Find(SnapshotPart.Detectors) is { } row ? new(row.Position, row.Bytes) : null);
        }

        return new Resumption(ChannelEngine.Rebuild(
            claim.Recent.Select(frame => (frame.ToResult(), frame.State)), claim.Run.NextFrame,
            [.. claim.OpenAlarms.DistinctBy(row => row.Kind).Select(row => row.ToAlarm()).OfType<Alarm>()], profile));

        SnapshotRow? Find(SnapshotPart part) => claim.Snapshots.Find(row => row.Part == part);
    }

    private static bool AreSame(IEnumerable<Alarm> faults, IEnumerable<FaultRow> rows) =>
        faults.Select(fault => fault.Kind.Name).ToHashSet().SetEquals(rows.Select(row => row.Kind));
}
