using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Framewatch.Frames;

/// <summary>The vector width that kernels run at. Every level gives exactly the same results.</summary>
public enum SimdLevel
{
    Scalar = 0,
    Bits128 = 128,
    Bits256 = 256,
    Bits512 = 512,
}

public static class SimdSupport
{
    /// <summary>The levels that this processor runs, narrowest first.</summary>
    public static IReadOnlyList<SimdLevel> Available { get; } = [.. Enum.GetValues<SimdLevel>().Where(IsAvailable)];

    /// <summary>The widest level, unless the runtime knows that 512 bits slow this processor down.</summary>
    public static SimdLevel Best { get; } =
        Available.Last(level => level != SimdLevel.Bits512 || Vector512.IsHardwareAccelerated);

    public static bool IsAvailable(SimdLevel level) => level switch
    {
        SimdLevel.Scalar => true,
        SimdLevel.Bits128 => Sse42.IsSupported || AdvSimd.Arm64.IsSupported,
        SimdLevel.Bits256 => Avx2.IsSupported,
        SimdLevel.Bits512 => Avx512BW.IsSupported,
        _ => false,
    };
}
