namespace Framewatch.Harness;

/// <summary>A clock that runs, ahead of the real one or behind it.</summary>
internal sealed class ShiftedClock : TimeProvider
{
    public TimeSpan Shift { get; set; }

    public override DateTimeOffset GetUtcNow() => base.GetUtcNow() + Shift;
}
