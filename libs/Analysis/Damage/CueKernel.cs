using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Framewatch.Analysis;

/// <summary>
/// The cheap pass that picks sites for a closer look. A step counts by how far it stands above the steps two rows away,
/// and the change from the previous picture by how much it differs above and below; both only where they peak. The
/// results are each sum's excess or 0, laid out like the sites, and a bit for each window that has any. Bits past the
/// last window mean nothing.
/// </summary>
internal readonly unsafe struct CueKernel(ushort* sites, nint down, int windows, ushort* cues, ulong* found) : IKernel
{
    private const ushort Never = ushort.MaxValue;

    /// <summary>What each sum's excess must pass, in the order of <see cref="Site"/>: about a level for each pixel.</summary>
    private static ReadOnlySpan<ushort> Floors => [48, Never, 32, 96, Never, Never, 32, 64];

    [MethodImpl(Kernel.Hot)]
    public void Scalar()
    {
        *found = 0;
        for (var window = 0; window < windows; window++)
        {
            for (var sum = 0; sum < Site.Sums; sum++)
            {
                var at = sites + window * Site.Sums + sum;
                int a = at[-2 * down], b = at[-down], c = at[0], d = at[down], e = at[2 * down];
                var (around, cue) = (Math.Max(a, e), 0);
                if (sum != Site.Change && c > b && c >= d)
                {
                    cue = Math.Max(cue, c - around - (around >> 2) - Floors[sum]);
                }
                else if (sum == Site.Change && Math.Abs(c - b) > Math.Abs(b - a) && Math.Abs(c - b) >= Math.Abs(d - c))
                {
                    cue = Math.Max(cue, (Math.Max(a, d) - 2 * Math.Min(a, d) - Floors[sum]) >> 1);
                }

                cues[window * Site.Sums + sum] = (ushort)cue;
                *found |= cue > 0 ? 1UL << window : 0;
            }
        }
    }

    [MethodImpl(Kernel.Hot)]
    public void Vector<S, V>()
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        var floors = S.AllLanes(Vector128.Create(Floors).AsUInt64()[0], Vector128.Create(Floors).AsUInt64()[1]);
        var isChange = S.AllLanes(0xFFFFUL << 16 * Site.Change, 0);
        var (pitch, bits) = (down, 0UL);
        ushort* at = sites, target = cues;
        for (int window = 0, end = windows; window < end; window += S.Size / 16, at += S.Size / 2, target += S.Size / 2)
        {
            V a = S.Load(at - 2 * pitch), b = S.Load(at - pitch), c = S.Load(at), d = S.Load(at + pitch),
                e = S.Load(at + 2 * pitch);
            var around = S.Max16(a, e);
            var step = S.SubSaturated16(S.SubSaturated16(c, S.Add16(around, S.ShiftRight16(around, 2))), floors);
            var low = S.Min16(a, d);
            var change = S.ShiftRight16(S.SubSaturated16(S.SubSaturated16(S.Max16(a, d), S.Add16(low, low)), floors), 1);
            change = AtPeak<S, V>(change, S.Abs16(S.Sub16(b, a)), S.Abs16(S.Sub16(c, b)), S.Abs16(S.Sub16(d, c)));
            var cue = S.Select(isChange, change, AtPeak<S, V>(step, b, c, d));
            S.Store(target, cue);

            // Each byte of the mask is one site. Adding 0x7F sets the top bit of every byte that is not zero, and the product
            // then gathers those four bits into the top four of the word.
            var any = (uint)S.Greater16(cue, default);
            any = (((any & 0x7F7F_7F7F) + 0x7F7F_7F7F) | any) & 0x8080_8080;
            bits |= (ulong)(any * 0x0020_4081 >> 28) << window;
        }

        *found = bits;
    }

    /// <summary>The value where here is above before and not below after; else 0.</summary>
    [MethodImpl(Kernel.Inline)]
    private static V AtPeak<S, V>(V value, V before, V here, V after)
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        // The shortfall is 0 exactly at a peak, so the saturated 1 - shortfall is 1 there and 0 elsewhere.
        var shortfall = S.SubSaturated16(S.Max16(S.Add16(before, S.All16(1)), after), here);
        return S.Multiply16(value, S.SubSaturated16(S.All16(1), shortfall));
    }
}
