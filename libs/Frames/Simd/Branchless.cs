using System.Runtime.CompilerServices;

namespace Framewatch.Frames;

/// <summary>
/// Inside a loop the compiler makes branches of <see cref="Math"/>'s integer functions, and on pixels those mispredict.
/// These use <c>x &gt;&gt; 31</c>, which is all ones for a negative x and else zero, as a mask. Differences must fit 32 bits.
/// </summary>
internal static class Branchless
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Abs(int value) => (value ^ value >> 31) - (value >> 31);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Min(int a, int b) => b + ((a - b) & (a - b) >> 31);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Max(int a, int b) => a - ((a - b) & (a - b) >> 31);
}
