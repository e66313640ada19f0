using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Framewatch.Analysis;

/// <summary>
/// The cheap pass that picks sites for a closer look. A step counts by how far it stands above the steps two rows away,
/// and the change from the previous picture by how much it differs above and below; both only where they peak. The
/// result is a site's largest such excess, or 0.
/// </summary>
internal readonly unsafe struct CueKernel(ushort* sites, nint down, int windows, ushort* cues) : IKernel
{
    private const ushort Never = ushort.MaxValue;

    /// <summary>What each sum's excess must pass, in the order of <see cref="Site"/>: about a level for each pixel.</summary>
    private static ReadOnlySpan<ushort> Floors => [48, Never, 32, 96, Never, Never, 32, 64];

    [MethodImpl(Kernel.Hot)]
    public void Scalar()
    {
        for (var window = 0; window < windows; window++)
        {
            var cue = 0;
            for (var sum = 0; sum < Site.Sums; sum++)
            {
                var at = sites + window * Site.Sums + sum;
                int a = at[-2 * down], b = at[-down], c = at[0], d = at[down], e = at[2 * down];
                var around = Math.Max(a, e);
                if (sum != Site.Change && c > b && c >= d)
                {
                    cue = Math.Max(cue, c - around - (around >> 2) - Floors[sum]);
                }
                else if (sum == Site.Change && Math.Abs(c - b) > Math.Abs(b - a) && Math.Abs(c - b) >= Math.Abs(d - c))
                {
                    cue = Math.Max(cue, (Math.Max(a, d) - 2 * Math.Min(a, d) - Floors[sum]) >> 1);
                }
            }

            cues[window] = (ushort)cue;
        }
    }

    [MethodImpl(Kernel.Hot)]
    public void Vector<S, V>()
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        var floors = S.AllLanes(Vector128.Create(Floors).AsUInt64()[0], Vector128.Create(Floors).AsUInt64()[1]);
        var isChange = S.AllLanes(0xFFFFUL << 16 * Site.Change, 0);
        var lanes = stackalloc ushort[Kernel.MaxSize / 2];
        var pitch = down;
        for (var window = 0; window < windows; window += S.Size / 16)
        {
            var at = sites + window * Site.Sums;
            V a = S.Load(at - 2 * pitch), b = S.Load(at - pitch), c = S.Load(at), d = S.Load(at + pitch),
                e = S.Load(at + 2 * pitch);
            var around = S.Max16(a, e);
            var step = S.SubSaturated16(S.SubSaturated16(c, S.Add16(around, S.ShiftRight16(around, 2))), floors);
            var low = S.Min16(a, d);
            var change = S.ShiftRight16(S.SubSaturated16(S.SubSaturated16(S.Max16(a, d), S.Add16(low, low)), floors), 1);
            change = AtPeak<S, V>(change, S.Abs16(S.Sub16(b, a)), S.Abs16(S.Sub16(c, b)), S.Abs16(S.Sub16(d, c)));
            var cue = S.Or(S.And(AtPeak<S, V>(step, b, c, d), S.Not(isChange)), S.And(change, isChange));
            S.Store(lanes, Lanes<S, V>.MaxPair16(cue, default));
            for (var lane = 0; lane < S.Size / 16; lane++)
            {
                cues[window + lane] = lanes[lane * Site.Sums];
            }
        }
    }

    /// <summary>The value where here is above before and not below after; else 0.</summary>
    [MethodImpl(Kernel.Inline)]
    private static V AtPeak<S, V>(V value, V before, V here, V after)
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        var shortfall = S.SubSaturated16(S.Max16(S.Add16(before, S.All16(1)), after), here);
        return S.Multiply16(value, S.SubSaturated16(S.All16(1), shortfall));
    }
}
