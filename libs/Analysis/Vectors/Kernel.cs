using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Framewatch.Analysis;

/// <summary>
/// A piece of pixel work with its arguments. The scalar twin defines the result; every width equals it exactly.
/// </summary>
internal interface IKernel
{
    void Scalar();

    void Vector<S, V>()
        where S : struct, ISimd<V>
        where V : unmanaged;
}

/// <summary>
/// What all kernels share. One idiom recurs in them: <c>for (rest = bits; rest != 0; rest &amp;= rest - 1)</c> visits each set
/// bit, since that step clears the lowest one, and <c>TrailingZeroCount(rest)</c> gives its place.
/// </summary>
internal static class Kernel
{
    /// <summary>Skips the runtime's slow first tier, which would otherwise miss a channel's first frames.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>The widest vector. Kernels may read and write up to this many bytes past the end of a row.</summary>
    public const int MaxSize = 64;

    [MethodImpl(Inline)]
    public static void Run<T>(this T kernel, SimdLevel level)
        where T : struct, IKernel
    {
        switch (level)
        {
            case SimdLevel.Bits512:
                kernel.Vector<Simd512, Vector512<byte>>();
                break;
            case SimdLevel.Bits256:
                kernel.Vector<Simd256, Vector256<byte>>();
                break;
            case SimdLevel.Bits128:
                kernel.Vector<Simd128, Vector128<byte>>();
                break;
            default:
                kernel.Scalar();
                break;
        }
    }

    /// <summary>Rounds an address up to a multiple of <see cref="MaxSize"/>, where no vector straddles two cache lines.</summary>
    [MethodImpl(Inline)]
    public static unsafe T* Align<T>(T* memory)
        where T : unmanaged => (T*)(((nint)memory + MaxSize - 1) & -MaxSize);

    public static int RoundUp(int value, int multiple) => (value + multiple - 1) / multiple * multiple;
}
