namespace Framewatch.Analysis;

/// <summary>What belongs to one thread of a <see cref="StripePool"/>. Jobs and stripes get it as an argument.</summary>
/// <param name="index">
/// Picks its share of each batch, so that it starts on rows which its cache holds from the step before.
/// </param>
internal sealed class Worker(int index) : IDisposable
{
    public int Index => index;

    /// <summary>Of the job that it is running. Stripes of jobs with lower numbers are run first.</summary>
    public long JobNumber { get; set; }

    public FrameWorkCache Frames { get; } = new();

    /// <summary>For the stripe that it is running, of any frame.</summary>
    public ScratchBuffer Scratch { get; } = new();

    public void Dispose()
    {
        Frames.Dispose();
        Scratch.Dispose();
    }
}

/// <summary>One stripe as it is handed to a worker.</summary>
/// <param name="Index">Its number.</param>
/// <param name="Worker">The one that runs it.</param>
/// <param name="Upwards">Whether that worker is likely to take the stripe above next, and not the one below.</param>
internal readonly record struct StripeTask(int Index, Worker Worker, bool Upwards = false);
