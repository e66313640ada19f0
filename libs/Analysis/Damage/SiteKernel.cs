using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Framewatch.Analysis;

/// <summary>
/// A site is the boundary above one row, for the width of one window. These are its eight sums, each of 64 magnitudes.
/// </summary>
internal static class Site
{
    /// <summary>The step from the row above.</summary>
    public const int Step = 0;

    /// <summary>The same in the previous picture.</summary>
    public const int PreviousStep = 1;

    /// <summary>Half the change of the signed step since the previous picture.</summary>
    public const int StepChange = 2;

    /// <summary>The change of the row since the previous picture.</summary>
    public const int Change = 3;

    /// <summary>Texture: the difference between pixels two apart in the row.</summary>
    public const int Texture = 4;

    /// <summary>The same in the previous picture.</summary>
    public const int PreviousTexture = 5;

    /// <summary>Half the change of the signed step along the row: large where the textures of two rows do not match.</summary>
    public const int Mismatch = 6;

    /// <summary>The step in U and V.</summary>
    public const int ChromaStep = 7;

    public const int Sums = 8;
    public const int LargestSum = 255 * Region.WindowWidth;
}

/// <summary>Fills one row of sites. Luma and chroma have the same stride, so <paramref name="up"/> serves both.</summary>
internal readonly unsafe struct SiteKernel(byte* now, byte* then, byte* chroma, nint up, int windows, ushort* sites) : IKernel
{
    private const int Window = Region.WindowWidth;

    [MethodImpl(Kernel.Hot)]
    public void Scalar()
    {
        new Span<ushort>(sites, windows * Site.Sums).Clear();
        for (var x = 0; x < windows * Window; x++)
        {
            var site = sites + x / Window * Site.Sums;
            site[Site.Step] += Distance(now[x], now[x - up]);
            site[Site.PreviousStep] += Distance(then[x], then[x - up]);
            site[Site.StepChange] += Distance(HalfStep(now + x), HalfStep(then + x));
            site[Site.Change] += Distance(now[x], then[x]);
            site[Site.Texture] += Distance(now[x], now[x + 2]);
            site[Site.PreviousTexture] += Distance(then[x], then[x + 2]);
            site[Site.Mismatch] += Distance(HalfStep(now + x), HalfStep(now + x + 2));
            site[Site.ChromaStep] += Distance(chroma[x], chroma[x - up]);
        }
    }

    [MethodImpl(Kernel.Hot)]
    public void Vector<S, V>()
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        byte* row = now, before = then, colour = chroma;
        var above = -up;
        for (ushort* site = sites, end = sites + windows * Site.Sums; site < end; site += Site.Sums)
        {
            V first = default, second = default;
            for (var part = 0; part < Window; part += S.Size, row += S.Size, before += S.Size, colour += S.Size)
            {
                V a = S.Load(row), b = S.Load(row + above), p = S.Load(before), q = S.Load(before + above),
                    next = S.Load(row + 2);
                var half = S.Average8(a, S.Not(b));
                first = S.Add16(first, Pack<S, V>(
                    S.SumDistances8(a, b),
                    S.SumDistances8(p, q),
                    S.SumDistances8(half, S.Average8(p, S.Not(q))),
                    S.SumDistances8(a, p)));
                second = S.Add16(second, Pack<S, V>(
                    S.SumDistances8(a, next),
                    S.SumDistances8(p, S.Load(before + 2)),
                    S.SumDistances8(half, S.Average8(next, S.Not(S.Load(row + above + 2)))),
                    S.SumDistances8(S.Load(colour), S.Load(colour + above))));
            }

            S.SumLanes16(S.Add16(S.ZipLow64(first, second), S.ZipHigh64(first, second))).Store(site);
        }
    }

    /// <summary>Four sums of eight bytes as the four words of each 64-bit element.</summary>
    [MethodImpl(Kernel.Inline)]
    private static V Pack<S, V>(V a, V b, V c, V d)
        where S : struct, ISimd<V>
        where V : unmanaged => S.Or(S.Or(a, S.ShiftLeft64(b, 16)), S.Or(S.ShiftLeft64(c, 32), S.ShiftLeft64(d, 48)));

    private static ushort Distance(int a, int b) => (ushort)Math.Abs(a - b);

    private int HalfStep(byte* sample) => (sample[0] - sample[-up] + 256) >> 1;
}
