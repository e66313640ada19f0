using System.Numerics;
using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>
/// Replaces each sum of a site by 32 log2((sum + 24) / 256), to within 0.6. They must fill whole vectors. The logarithm is a
/// straight line between powers of two, plus x (1 - x) (A - B x) for the fraction x.
/// </summary>
internal readonly unsafe struct LogarithmKernel(short* sums, int count) : IKernel
{
    public const int Offset = 24;

    // In 4096ths, like the sum that they go into. The rounding also makes up for the bits that were cut off.
    private const int A = 1732, B = 640, Rounding = 64 + 2;

    [MethodImpl(Kernel.Hot)]
    public void Scalar()
    {
        for (var i = 0; i < count; i++)
        {
            var value = (uint)(sums[i] + Offset);
            var exponent = BitOperations.Log2(value);

            // The 10 bits below the highest set one.
            var fraction = (int)(value << 10 >> exponent) & 1023;
            var x = fraction << 6;
            var correction = (x * (0xFFFF - x) >> 16) * (A - (B * x >> 16)) >> 16;
            sums[i] = (short)(((exponent << 12) + (fraction << 2) + correction + Rounding >> 7) - 32 * 8);
        }
    }

    [MethodImpl(Kernel.Hot)]
    public void Vector<S, V>()
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        for (short* at = sums, end = sums + count; at < end; at += S.Size / 2)
        {
            // A float holds the exponent and the fraction side by side. The low bits of its exponent are one less.
            var words = S.Load(at);
            V even = Float<S, V>(S.And(words, S.All32(0xFFFF))), odd = Float<S, V>(S.ShiftRight32(words, 16));

            // Each word gets the exponent's low bits and the top 10 bits of the fraction: the straight line, in 1024ths.
            var line = S.Select(S.All32(0xFFFF), S.ShiftRight32(even, 13), S.ShiftLeft64(odd, 3));
            var x = S.ShiftLeft16(line, 6);
            var correction =
                S.MultiplyHigh16(S.MultiplyHigh16(x, S.Not(x)), S.Sub16(S.All16(A), S.MultiplyHigh16(x, S.All16(B))));
            var sum = S.Add16(S.Add16(S.ShiftLeft16(line, 2), S.All16(Rounding)), correction);
            S.Store(at, S.Sub16(S.ShiftRight16(sum, 7), S.All16(32 * 7)));
        }
    }

    /// <summary>
    /// The sum plus the offset, as a float. An integer ORed into the mantissa of 2^23 gives 2^23 plus that integer.
    /// </summary>
    [MethodImpl(Kernel.Inline)]
    private static V Float<S, V>(V sum)
        where S : struct, ISimd<V>
        where V : unmanaged => S.SubFloats(S.Or(sum, S.AllFloats(1 << 23)), S.AllFloats((1 << 23) - Offset));
}
