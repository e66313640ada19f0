using System.Runtime.InteropServices;
using FFmpeg.AutoGen;

namespace Framewatch.Media;

/// <summary>Breaks FFmpeg out of a wait when the caller cancels or a deadline passes.</summary>
internal sealed unsafe class Watchdog : IDisposable
{
    private readonly CancellationToken cancellation;
    private GCHandle self;
    private long deadline = long.MaxValue;

    public Watchdog(CancellationToken cancellation)
    {
        this.cancellation = cancellation;
        self = GCHandle.Alloc(this);
    }

    public AVIOInterruptCB Callback => new()
    {
        callback = new AVIOInterruptCB_callback_func { Pointer = (nint)(delegate* unmanaged<void*, int>)&ShouldStop },
        opaque = (void*)GCHandle.ToIntPtr(self),
    };

    /// <summary>Sleeps a millisecond each time that FFmpeg polls it, so that FFmpeg's own loops do not spin.</summary>
    public bool SleepsWhenPolled { get; set; }

    public bool Expired => Environment.TickCount64 > Volatile.Read(ref deadline);

    public bool Stopped => cancellation.IsCancellationRequested || Expired;

    public void Allow(TimeSpan time) => Volatile.Write(ref deadline, Environment.TickCount64 + (long)time.TotalMilliseconds);

    public void ThrowIfCancelled() => cancellation.ThrowIfCancellationRequested();

    public void Dispose()
    {
        if (self.IsAllocated)
        {
            self.Free();
        }
    }

    [UnmanagedCallersOnly]
    private static int ShouldStop(void* opaque)
    {
        var watchdog = GCHandle.FromIntPtr((nint)opaque).Target as Watchdog;
        if (watchdog is { SleepsWhenPolled: true })
        {
            Thread.Sleep(1);
        }

        return watchdog is { Stopped: false } ? 0 : 1;
    }
}
