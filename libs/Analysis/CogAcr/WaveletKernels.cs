using System.Numerics;
using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>
/// The low-pass filter [1, 3, 3, 1] / 8 across a line, applied once, twice and three times with its taps 1, 2 and 4
/// apart. Each cascade is one symmetric filter. The line runs between <paramref name="below"/> and the row above it,
/// and the results have five fractional bits.
/// </summary>
internal readonly unsafe struct AcrossKernel(byte* below, nint stride, int count, ushort* once, ushort* twice, ushort* thrice)
    : IKernel
{
    /// <summary>Rows that are read on each side of the line.</summary>
    public const int Reach = 11;

    [MethodImpl(Kernel.Hot)]
    public void Scalar()
    {
        var p = stackalloc int[Reach];
        for (var x = 0; x < count; x++)
        {
            for (var i = 0; i < Reach; i++)
            {
                p[i] = below[x + i * stride] + below[x - (i + 1) * stride];
            }

            once[x] = (ushort)((3 * p[0] + p[1]) << 2);
            twice[x] = (ushort)((12 * p[0] + 10 * p[1] + 6 * p[2] + 3 * p[3] + p[4]) >> 1);

            // Summed in two parts, each of which fits 16 bits.
            var inner = 24 * p[0] + 23 * p[1] + 21 * p[2];
            var outer = 36 * p[3] + 28 * p[4] + 21 * p[5] + 15 * p[6] + 10 * p[7] + 6 * p[8] + 3 * p[9] + p[10];
            thrice[x] = (ushort)((inner >> 3) + (outer >> 4));
        }
    }

    [MethodImpl(Kernel.Hot)]
    public void Vector<S, V>()
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        nint down = stride, length = count;
        for (nint x = 0; x < length; x += S.Size / 2)
        {
            var at = below + x;
            V p0 = Pair<S, V>(at, down, 0), p1 = Pair<S, V>(at, down, 1), p2 = Pair<S, V>(at, down, 2);
            V p3 = Pair<S, V>(at, down, 3), p4 = Pair<S, V>(at, down, 4);
            S.Store(once + x, S.ShiftLeft16(Plus<S, V>(p1, 3, p0), 2));
            var tenTaps = Plus<S, V>(Plus<S, V>(Plus<S, V>(Plus<S, V>(p4, 3, p3), 6, p2), 10, p1), 12, p0);
            S.Store(twice + x, S.ShiftRight16(tenTaps, 1));
            var inner = Plus<S, V>(Plus<S, V>(S.Multiply16(p0, S.All16(24)), 23, p1), 21, p2);
            var outer = Plus<S, V>(Plus<S, V>(Pair<S, V>(at, down, 10), 36, p3), 28, p4);
            outer = Plus<S, V>(Plus<S, V>(outer, 21, Pair<S, V>(at, down, 5)), 15, Pair<S, V>(at, down, 6));
            outer = Plus<S, V>(Plus<S, V>(outer, 10, Pair<S, V>(at, down, 7)), 6, Pair<S, V>(at, down, 8));
            outer = Plus<S, V>(outer, 3, Pair<S, V>(at, down, 9));
            S.Store(thrice + x, S.Add16(S.ShiftRight16(inner, 3), S.ShiftRight16(outer, 4)));
        }
    }

    [MethodImpl(Kernel.Inline)]
    private static V Pair<S, V>(byte* at, nint down, int distance)
        where S : struct, ISimd<V>
        where V : unmanaged => S.Add16(S.LoadWidened(at + distance * down), S.LoadWidened(at - (distance + 1) * down));

    [MethodImpl(Kernel.Inline)]
    private static V Plus<S, V>(V sum, int weight, V value)
        where S : struct, ISimd<V>
        where V : unmanaged => S.Add16(sum, S.Multiply16(value, S.All16(weight)));
}

/// <summary>
/// The low-pass filter [1, 3, 3, 1] / 8 along a line, with its taps <paramref name="spacing"/> apart from each sample on.
/// </summary>
internal readonly unsafe struct AlongKernel(ushort* source, ushort* target, int count, int spacing) : IKernel
{
    [MethodImpl(Kernel.Hot)]
    public void Scalar()
    {
        for (var x = 0; x < count; x++)
        {
            var inner = source[x + spacing] + source[x + 2 * spacing];
            target[x] = (ushort)((source[x] + 3 * inner + source[x + 3 * spacing] + 4) >> 3);
        }
    }

    [MethodImpl(Kernel.Hot)]
    public void Vector<S, V>()
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        nint tap = spacing;
        var to = target;
        for (ushort* from = source, end = source + count; from < end; from += S.Size / 2, to += S.Size / 2)
        {
            var inner = S.Multiply16(S.Add16(S.Load(from + tap), S.Load(from + 2 * tap)), S.All16(3));
            var outer = S.Add16(S.Add16(S.Load(from), S.Load(from + 3 * tap)), S.All16(4));
            S.Store(to, S.ShiftRight16(S.Add16(inner, outer), 3));
        }
    }
}

/// <summary>The magnitude of the detail filter: |x[n + spacing] - x[n]|, with three more fractional bits.</summary>
internal readonly unsafe struct DetailKernel(ushort* source, ushort* target, int count, int spacing) : IKernel
{
    [MethodImpl(Kernel.Hot)]
    public void Scalar()
    {
        for (var x = 0; x < count; x++)
        {
            target[x] = (ushort)(Math.Abs(source[x + spacing] - source[x]) << 3);
        }
    }

    [MethodImpl(Kernel.Hot)]
    public void Vector<S, V>()
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        nint tap = spacing;
        for (ushort* from = source, end = source + count, to = target; from < end; from += S.Size / 2, to += S.Size / 2)
        {
            S.Store(to, S.ShiftLeft16(S.Abs16(S.Sub16(S.Load(from + tap), S.Load(from))), 3));
        }
    }
}

/// <summary>The high 16 bits of the products of two lines.</summary>
internal readonly unsafe struct ProductKernel(ushort* a, ushort* b, ushort* target, int count) : IKernel
{
    [MethodImpl(Kernel.Hot)]
    public void Scalar()
    {
        for (var x = 0; x < count; x++)
        {
            target[x] = (ushort)((uint)a[x] * b[x] >> 16);
        }
    }

    [MethodImpl(Kernel.Hot)]
    public void Vector<S, V>()
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        for (var x = 0; x < count; x += S.Size / 2)
        {
            S.Store(target + x, S.MultiplyHigh16(S.Load(a + x), S.Load(b + x)));
        }
    }
}

/// <summary>Lists the samples of a line that reach a threshold, are not below the one before, and are above the next.</summary>
internal readonly unsafe struct PeakKernel(ushort* line, int length, int threshold, ushort* peaks, int* count) : IKernel
{
    [MethodImpl(Kernel.Hot)]
    public void Scalar()
    {
        *count = 0;
        for (var x = 0; x < length; x++)
        {
            if (line[x] >= threshold && line[x] >= line[x - 1] && line[x] > line[x + 1])
            {
                peaks[(*count)++] = (ushort)x;
            }
        }
    }

    [MethodImpl(Kernel.Hot)]
    public void Vector<S, V>()
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        var (below, end) = (S.All16(threshold - 1), length);
        var next = peaks;
        for (var first = 0; first < end; first += 64)
        {
            ulong found = 0;
            for (var x = 0; x < 64; x += S.Size / 2)
            {
                var at = line + first + x;
                var highest = S.Max16(S.SubSaturated16(S.Load(at - 1), S.All16(1)), S.Max16(S.Load(at + 1), below));
                found |= S.Greater16(S.Load(at), highest) << x;
            }

            // The mask drops the samples past the end of the line.
            for (found &= ulong.MaxValue >> Math.Max(0, first + 64 - end); found != 0; found &= found - 1)
            {
                *next++ = (ushort)(first + BitOperations.TrailingZeroCount(found));
            }
        }

        *count = (int)(next - peaks);
    }
}
