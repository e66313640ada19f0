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
            V step = default, previousStep = default, stepChange = default, change = default;
            V texture = default, previousTexture = default, mismatch = default, chromaStep = default;
            var part = 0;
            do
            {
                V a = S.Load(row), b = S.Load(row + above), p = S.Load(before), q = S.Load(before + above);

                // The average of a and 255 - b is (a - b + 256) / 2: the signed step, halved, in a byte.
                V next = S.Load(row + 2), half = S.Average8(a, S.Not(b));
                step = Add<S, V>(step, a, b);
                previousStep = Add<S, V>(previousStep, p, q);
                stepChange = Add<S, V>(stepChange, half, S.Average8(p, S.Not(q)));
                change = Add<S, V>(change, a, p);
                texture = Add<S, V>(texture, a, next);
                previousTexture = Add<S, V>(previousTexture, p, S.Load(before + 2));
                mismatch = Add<S, V>(mismatch, half, S.Average8(next, S.Not(S.Load(row + above + 2))));
                chromaStep = Add<S, V>(chromaStep, S.Load(colour), S.Load(colour + above));
                row += S.Size;
                before += S.Size;
                colour += S.Size;
            }
            while (S.Size < Window && (part += S.Size) < Window);

            var first = Totals<S, V>(step, previousStep, stepChange, change);
            S.SumLanes16(S.Pack32(first, Totals<S, V>(texture, previousTexture, mismatch, chromaStep))).Store(site);
        }
    }

    /// <summary>Adds the distances to a sum. The widest vector is a whole window, and has nothing to add to.</summary>
    [MethodImpl(Kernel.Inline)]
    private static V Add<S, V>(V sum, V a, V b)
        where S : struct, ISimd<V>
        where V : unmanaged => S.Size == Window ? S.SumDistances8(a, b) : S.Add16(sum, S.SumDistances8(a, b));

    /// <summary>Each lane's totals of four sums of bytes, as its four 32-bit elements.</summary>
    [MethodImpl(Kernel.Inline)]
    private static V Totals<S, V>(V a, V b, V c, V d)
        where S : struct, ISimd<V>
        where V : unmanaged => S.MultiplyAdd16(S.Pack32(S.Pack32(a, b), S.Pack32(c, d)), S.All16(1));

    private static ushort Distance(int a, int b) => (ushort)Math.Abs(a - b);

    private int HalfStep(byte* sample) => (sample[0] - sample[-up] + 256) >> 1;
}
