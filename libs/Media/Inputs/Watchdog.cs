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
    private static int ShouldStop(void* opaque) =>
        GCHandle.FromIntPtr((nint)opaque).Target is Watchdog { Stopped: false } ? 0 : 1;
}
