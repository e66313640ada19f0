using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Framewatch.Frames;

/// <summary>Asks for memory before it is needed. A bad address is ignored, and so is the request on Arm.</summary>
internal static unsafe class Cache
{
    public const int Line = 64;

    /// <summary>For memory that is read within a microsecond.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Fetch(void* address)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(address);
        }
    }

    /// <summary>For memory that should wait in the second level, and leave the first to the work at hand.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void FetchForLater(void* address)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch1(address);
        }
    }
}
