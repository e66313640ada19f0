namespace Framewatch.Server.Pipeline;

/// <summary>The bytes that all streams together may have on their way, beyond the least that each has.</summary>
internal sealed class CreditPool
{
    public const long Bytes = 512 << 20;

    private readonly Lock gate = new();
    private long free = Bytes;

    /// <summary>Takes back what a stream holds, and gives it as much of what it wants as there is.</summary>
    public long Exchange(long held, long wanted)
    {
        lock (gate)
        {
            var given = Math.Min(wanted, free + held);
            free += held - given;
            return given;
        }
    }
}
