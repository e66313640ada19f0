using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>Picks the 8x8 squares of one row that could be the top left corner of a flat block.</summary>
/// <param name="top">The row's first pixel.</param>
/// <param name="stride">The distance to the next row of pixels.</param>
/// <param name="squares">How many the row has.</param>
/// <param name="levels">
/// Gets a byte for each: its first pixel (or <see cref="Darkest"/> if it is less) if three of its rows are flat, else 0.
/// </param>
/// <param name="above">The levels of the row above.</param>
/// <param name="corners">
/// Gets a bit for each flat square that differs from those to its left and above, and from pixels further out, as a
/// square in a sky or on a wall does not. The first bit, and those past the row, mean nothing.
/// </param>
internal readonly unsafe struct FlatKernel(byte* top, nint stride, int squares, byte* levels, byte* above, ulong* corners)
    : IKernel
{
    public const int Side = 8;

    // So a square that is not flat, with level 0, differs from any black.
    private const byte Darkest = 8;
    private const byte Alike = 6;

    // The sum of 23 differences.
    private const int Tolerance = 20;

    // A corner lies within a square's side, and a scaler softens it further.
    private const int Outside = Side + FlatBlock.Soft;

    [MethodImpl(Kernel.Hot)]
    public void Scalar()
    {
        new Span<ulong>(corners, (squares + 63) / 64).Clear();
        for (var square = 0; square < squares; square++)
        {
            byte* a = top + square * Side, b = a + 3 * stride, c = a + 7 * stride;
            var sum = 0;
            for (var x = 0; x < Side; x++)
            {
                sum += Math.Abs(a[x] - b[x]) + Math.Abs(b[x] - c[x]) + (x > 0 ? Math.Abs(b[x] - b[x - 1]) : 0);
            }

            var level = levels[square] = sum <= Tolerance ? Math.Max(*a, Darkest) : default;
            var isCorner = level != 0 && Differ(level, levels[square - 1]) && Differ(level, above[square])
                && (Differ(b[3], a[stride - Outside]) || Differ(b[3], a[6 * stride - Outside]))
                && (Differ(b[3], a[1 - Outside * stride]) || Differ(b[3], a[6 - Outside * stride]));
            corners[square / 64] |= isCorner ? 1UL << square : 0;
        }

        static bool Differ(int a, int b) => Math.Abs(a - b) > Alike;
    }

    [SkipLocalsInit]
    [MethodImpl(Kernel.Hot)]
    public void Vector<S, V>()
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        var contrasts = stackalloc byte[PictureFormat.MaxSide / Side + Kernel.MaxSize];
        var (down, count) = (stride, squares);
        byte* at = top, here = levels;
        for (var square = 0; square < count; square += S.Size / Side, at += S.Size)
        {
            // Only the first byte of each eight counts in what follows the sums.
            V a = S.Load(at), b = S.Load(at + 3 * down), c = S.Load(at + 7 * down), far = S.Load(at - Outside * down);
            var sum = S.Add16(
                S.Add16(S.SumDistances8(a, b), S.SumDistances8(b, c)),
                S.SumDistances8(S.And(b, S.All64(~0xFFUL)), S.ShiftLeft64(b, 8)));

            // The difference is negative within the tolerance, and its sign becomes a mask.
            var flat = S.Sign16(S.Sub16(sum, S.All16(Tolerance + 1)));
            *(ulong*)(here + square) = S.LowBytes64(S.And(S.Max8(a, S.All8(Darkest)), flat));
            var centre = S.ShiftRight64(b, 3 * 8);
            var left = S.Max8(
                S.Distance8(centre, S.Load(at + down - Outside)), S.Distance8(centre, S.Load(at + 6 * down - Outside)));
            var up = S.Max8(S.Distance8(centre, S.ShiftRight64(far, 8)), S.Distance8(centre, S.ShiftRight64(far, 6 * 8)));
            *(ulong*)(contrasts + square) = S.LowBytes64(S.And(S.Min8(left, up), flat));
        }

        for (var square = 0; square < count; square += S.Size)
        {
            var level = S.Load(here + square);
            var least = S.Min8(S.Distance8(level, S.Load(here + square - 1)), S.Distance8(level, S.Load(above + square)));
            *(ulong*)((byte*)corners + square / 8) = S.Greater8(S.Min8(least, S.Load(contrasts + square)), S.All8(Alike));
        }
    }
}
