using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>Fills one row of <see cref="CellLevels"/>.</summary>
internal readonly unsafe struct CellLevelsKernel(byte* top, byte* previous, nint stride, int cells, CellLevels* levels) : IKernel
{
    private const int Side = Region.CellSide;

    [MethodImpl(Kernel.Hot)]
    public void Scalar()
    {
        for (var cell = 0; cell < cells; cell++)
        {
            var sum = 0;
            var squares = 0;
            var previousSum = 0;
            var changeSquares = 0;
            for (var i = 0; i < Side * Side; i++)
            {
                var offset = i / Side * stride + cell * Side + i % Side;
                int now = top[offset], then = previous[offset];
                sum += now;
                squares += now * now;
                previousSum += then;
                changeSquares += (now - then) * (now - then);
            }

            levels[cell] = new CellLevels(sum, squares, previousSum, changeSquares);
        }
    }

    [MethodImpl(Kernel.Hot)]
    public void Vector<S, V>()
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        for (var x = 0; x < cells * Side; x += S.Size)
        {
            V sum = default, squares = default, previousSum = default, changeSquares = default;
            for (nint offset = x, end = x + Side * stride; offset < end; offset += stride)
            {
                V now = S.Load(top + offset), then = S.Load(previous + offset);
                sum = S.Add32(sum, S.SumDistances8(now, default));
                previousSum = S.Add32(previousSum, S.SumDistances8(then, default));
                squares = S.Add32(squares, Lanes<S, V>.Squares8(now));
                changeSquares = S.Add32(changeSquares, Lanes<S, V>.Squares8(S.Distance8(now, then)));
            }

            S.Store(levels + x / Side, Lanes<S, V>.Totals32(sum, squares, previousSum, changeSquares));
        }
    }
}

/// <summary>Fills one row of <see cref="CellDetail"/>. With two fields, a row's neighbours are those of its own field.</summary>
internal readonly unsafe struct CellDetailKernel(byte* top, nint stride, int fields, int cells, CellDetail* details) : IKernel
{
    private const int Side = Region.CellSide;

    [MethodImpl(Kernel.Hot)]
    public void Scalar()
    {
        var down = stride * fields;
        for (var cell = 0; cell < cells; cell++)
        {
            var gradient = 0;
            var squares = 0;
            var laplacian = 0;
            var steepestX = 0;
            var steepestY = 0;
            for (var i = 0; i < Side * Side; i++)
            {
                byte* b = top + i / Side * stride + cell * Side + i % Side, a = b - down, c = b + down;
                var x = a[1] - a[-1] + 2 * (b[1] - b[-1]) + c[1] - c[-1];
                var y = c[-1] - a[-1] + 2 * (c[0] - a[0]) + c[1] - a[1];
                gradient += (int)MathF.Round(MathF.Sqrt(x * x + y * y));
                squares += x * x + y * y;
                laplacian += Math.Abs(a[-1] + a[1] + c[-1] + c[1] - 2 * (a[0] + b[-1] + b[1] + c[0]) + 4 * b[0]);
                steepestX = Math.Max(steepestX, Math.Abs(x));
                steepestY = Math.Max(steepestY, Math.Abs(y));
            }

            details[cell] = new CellDetail(gradient, squares, laplacian, (ushort)steepestX, (ushort)steepestY);
        }
    }

    [MethodImpl(Kernel.Hot)]
    public void Vector<S, V>()
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        var down = stride * fields;
        for (var x = 0; x < cells * Side; x += S.Size)
        {
            V gradient = default, squares = default, laplacian = default, steepestX = default, steepestY = default;

            // The even columns and then the odd ones, so that the words of a lane stay within one cell.
            for (var pass = 0; pass < 2 * fields; pass++)
            {
                var row = top + (pass >> 1) * stride + x + (pass & 1);
                Filter<S, V>(row - down, out var slopeA, out var sumA, out var bendA);
                Filter<S, V>(row, out var slopeB, out var sumB, out var bendB);
                V bends = default;
                for (var y = 0; y < Side; y += fields)
                {
                    Filter<S, V>(row += down, out var slopeC, out var sumC, out var bendC);
                    var gx = S.Abs16(S.Add16(S.Add16(slopeA, slopeC), S.Add16(slopeB, slopeB)));
                    var gy = S.Abs16(S.Sub16(sumC, sumA));
                    bends = S.Add16(bends, S.Abs16(S.Sub16(S.Add16(bendA, bendC), S.Add16(bendB, bendB))));
                    steepestX = S.Max16(steepestX, gx);
                    steepestY = S.Max16(steepestY, gy);
                    V low = S.ZipLow16(gx, gy), high = S.ZipHigh16(gx, gy);
                    low = S.MultiplyAdd16(low, low);
                    high = S.MultiplyAdd16(high, high);
                    squares = S.Add32(squares, S.Add32(low, high));
                    gradient = S.Add32(gradient, S.Add32(S.Root32(low), S.Root32(high)));
                    slopeA = slopeB;
                    slopeB = slopeC;
                    sumA = sumB;
                    sumB = sumC;
                    bendA = bendB;
                    bendB = bendC;
                }

                // At most 16 x 2040, which still fits a signed word.
                laplacian = S.Add32(laplacian, S.MultiplyAdd16(bends, S.All16(1)));
            }

            var steepest = Lanes<S, V>.MaxPair16(steepestX, steepestY);
            S.Store(details + x / Side, Lanes<S, V>.Totals32(gradient, squares, laplacian, steepest));
        }
    }

    /// <summary>[-1, 0, 1], [1, 2, 1] and [1, -2, 1] at every second sample of a row.</summary>
    [MethodImpl(Kernel.Inline)]
    private static void Filter<S, V>(byte* row, out V slope, out V sum, out V bend)
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        V pair = S.Load(row), lowBytes = S.All16(0xFF);
        V left = S.And(S.Load(row - 1), lowBytes), centre = S.And(pair, lowBytes), right = S.ShiftRight16(pair, 8);
        V sides = S.Add16(left, right), twice = S.Add16(centre, centre);
        slope = S.Sub16(right, left);
        sum = S.Add16(sides, twice);
        bend = S.Sub16(sides, twice);
    }
}
