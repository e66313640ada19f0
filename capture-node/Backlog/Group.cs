namespace Framewatch.Node;

/// <summary>A message that is held in memory, with the slab that its picture lies in.</summary>
/// <param name="Message">A frame, a gap, a status or the end of the run.</param>
/// <param name="Position">The first frame that it is about, or the frame that was awaited at the time.</param>
/// <param name="Slab">Null unless it is a frame.</param>
internal sealed record Entry(NodeMessage Message, long Position, Slab? Slab = null)
{
    private const int Overhead = 512;

    /// <summary>A timestamp of the backlog's clock; 0 for an entry that was read from the spool.</summary>
    public long AddedAt { get; init; }

    public int Bytes => Overhead + (Message.Frame is { } frame ? frame.Picture.Length + (frame.Sound?.Samples.Length ?? 0) : 0);

    /// <summary>The frame that comes after it.</summary>
    public long End => Position + (Message.Frame is not null ? 1 : Message.Gap?.Frames ?? 0);

    /// <summary>Null unless it is a frame or a gap.</summary>
    public long? StartUtcUs => Message.Frame?.CaptureUtcUs ?? Message.Gap?.StartUtcUs;

    public long? EndUtcUs => Message.Frame is { } frame
        ? frame.CaptureUtcUs + (frame.DurationTicks / TimeSpan.TicksPerMicrosecond)
        : Message.Gap?.EndUtcUs;
}

/// <summary>
/// The messages from one self-contained frame up to the next. A stream can only begin at a group, so a group is kept,
/// spooled and forgotten whole.
/// </summary>
internal sealed class Group(long first)
{
    /// <summary>The position of its first message. No two groups of a run share one.</summary>
    public long First => first;

    /// <summary>Null once it is only in the spool.</summary>
    public List<Entry>? Entries { get; set; } = [];

    /// <summary>How many of its entries are in the spool.</summary>
    public int Written { get; set; }

    /// <summary>The length of its file; 0 if it has none. Only <see cref="RunFiles"/> uses it, so it needs no lock.</summary>
    public long FileBytes { get; set; }
}
