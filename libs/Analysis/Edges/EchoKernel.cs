using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Framewatch.Analysis;

/// <summary>Adds up the slopes at each distance behind a step and ahead of it, unless another edge lies on that side.</summary>
/// <param name="cut">The step runs from its sample 0 to 1.</param>
/// <param name="scale">Brings the step's own slope to <see cref="One"/>, in 256ths.</param>
/// <param name="sums">For each side, <see cref="Pitch"/> apart: a sum for each distance. The last two mean nothing.</param>
/// <param name="counts">For each side, how many were added.</param>
internal readonly unsafe struct EchoKernel(short* cut, int scale, int* sums, int* counts) : IKernel
{
    public const int One = 1024;
    public const int Pitch = 16;

    private const int Distances = 14;

    // A slope above this share of the step's is another edge, not an echo. The nearest two may be the step's own tail.
    private const int OtherEdge = One * 6 / 10;
    private const int Tail = 2;

    [MethodImpl(Kernel.Hot)]
    public void Scalar()
    {
        var echoes = stackalloc int[Distances];
        for (var side = 0; side < 2; side++)
        {
            var largest = 0;
            for (var i = 0; i < Distances; i++)
            {
                var at = cut + (2 * side - 1) * (i + 1);
                echoes[i] = (at[1] - at[0]) * scale >> 8;
                largest = Math.Max(largest, i < Tail ? -echoes[i] : Math.Abs(echoes[i]));
            }

            for (var i = 0; largest <= OtherEdge && i < Distances; i++)
            {
                sums[side * Pitch + i] += echoes[i];
            }

            counts[side] += largest <= OtherEdge ? 1 : 0;
        }
    }

    // A side is too short for wider vectors to gain anything.
    [MethodImpl(Kernel.Hot)]
    public void Vector<S, V>()
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        var backwards = Vector128.Create((short)7, 6, 5, 4, 3, 2, 1, 0);
        AddSide(0, Vector128.Shuffle(Slopes(cut - 8), backwards), Vector128.Shuffle(Slopes(cut - 16), backwards));
        AddSide(1, Slopes(cut + 1), Slopes(cut + 9));
    }

    [MethodImpl(Kernel.Inline)]
    private static Vector128<short> Slopes(short* first) => Vector128.Load(first + 1) - Vector128.Load(first);

    [MethodImpl(Kernel.Inline)]
    private void AddSide(int side, Vector128<short> near, Vector128<short> far)
    {
        Vector128<int> a = Vector128.WidenLower(near) * scale >> 8, b = Vector128.WidenUpper(near) * scale >> 8;
        Vector128<int> c = Vector128.WidenLower(far) * scale >> 8, d = Vector128.WidenUpper(far) * scale >> 8;
        var largest = Vector128.Max(
            Vector128.Max(Vector128.Max(-a, a & Vector128.Create(0, 0, -1, -1)), Vector128.Abs(b)),
            Vector128.Max(Vector128.Abs(c), Vector128.Abs(d) & Vector128.Create(-1, -1, 0, 0)));

        // 1 or 0, without a branch. Its negative is a mask of all ones or none.
        int kept = Unsafe.BitCast<bool, byte>(Vector128.LessThanOrEqualAll(largest, Vector128.Create(OtherEdge)));
        var mask = Vector128.Create(-kept);
        var to = (Vector128<int>*)(sums + side * Pitch);
        to[0] += a & mask;
        to[1] += b & mask;
        to[2] += c & mask;
        to[3] += d & mask;
        counts[side] += kept;
    }
}
