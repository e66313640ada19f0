namespace Framewatch.Server.Model;

/// <param name="Run">The capture run.</param>
/// <param name="Result">Its values.</param>
/// <param name="Captured">When it was captured, by the server's clock.</param>
/// <param name="State">What the alarm rules made of it.</param>
internal readonly record struct MeasuredFrame(Guid Run, FrameResult Result, DateTimeOffset Captured, Health State)
{
    public Frames.SoundBlock? Sound { get; init; }

    /// <summary>Stands in for the sound of another server's frame; see <c>LevelMeter.Sums</c>.</summary>
    public long[]? Levels { get; init; }
}
