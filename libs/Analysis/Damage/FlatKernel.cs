using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>
/// Tests one row of 8x8 squares for being of one level, from three of their rows. Gives a byte for each: the square's
/// first pixel (or <see cref="Darkest"/> if it is less) if it is flat, else 0.
/// </summary>
internal readonly unsafe struct FlatKernel(byte* top, nint stride, int squares, byte* levels) : IKernel
{
    public const int Side = 8;

    private const byte Darkest = 8;

    // The sum of 23 differences.
    private const int Tolerance = 20;

    [MethodImpl(Kernel.Hot)]
    public void Scalar()
    {
        for (var square = 0; square < squares; square++)
        {
            byte* a = top + square * Side, b = a + 3 * stride, c = a + 7 * stride;
            var sum = 0;
            for (var x = 0; x < Side; x++)
            {
                sum += Math.Abs(a[x] - b[x]) + Math.Abs(b[x] - c[x]) + (x > 0 ? Math.Abs(b[x] - b[x - 1]) : 0);
            }

            levels[square] = sum <= Tolerance ? Math.Max(*a, Darkest) : default;
        }
    }

    [MethodImpl(Kernel.Hot)]
    public void Vector<S, V>()
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        var laterBytes = S.ShiftLeft64(S.All8(0xFF), 8);
        var results = stackalloc ulong[Kernel.MaxSize / Side];
        for (var x = 0; x < squares * Side; x += S.Size)
        {
            V a = S.Load(top + x), b = S.Load(top + 3 * stride + x), c = S.Load(top + 7 * stride + x);
            var sum = S.Add16(
                S.Add16(S.SumDistances8(a, b), S.SumDistances8(b, c)),
                S.SumDistances8(S.And(b, laterBytes), S.ShiftLeft64(b, 8)));
            var flat = S.Min16(S.SubSaturated16(S.All16(Tolerance + 1), sum), S.All16(1));
            S.Store(results, S.Multiply16(S.Max8(a, S.All8(Darkest)), flat));
            for (var i = 0; i < S.Size / Side; i++)
            {
                levels[x / Side + i] = (byte)results[i];
            }
        }
    }
}
