using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Framewatch.Analysis;

/// <summary>Rows of 8-bit samples inside a margin that mirrors them, so that kernels need no border cases.</summary>
internal readonly unsafe struct View(byte* data, int width, int height, int stride)
{
    /// <summary>Mirrored samples to the left and the right.</summary>
    public const int SideMargin = 16;

    /// <summary>Mirrored rows above and below; a field has half as many.</summary>
    public const int RowMargin = Frame.LumaMargin;

    public int Width => width;

    public int Height => height;

    public int Stride => stride;

    public static View Allocate(Buffers buffers, int width, int height)
    {
        var stride = Frame.LumaStride(width);
        var memory = buffers.Add<byte>(stride * (height + 2 * RowMargin + 1));
        return new View(memory + RowMargin * stride + Kernel.MaxSize, width, height, stride);
    }

    /// <summary>Where a position outside 0 to count - 1 is mirrored to. Odd stays odd, so fields stay apart.</summary>
    [MethodImpl(Kernel.Inline)]
    public static int Mirror(int position, int count)
    {
        var period = Math.Max(1, 2 * count - 2);
        position = Math.Abs(position);
        position = position < period ? position : position % period;
        return position < count ? position : period - position;
    }

    [MethodImpl(Kernel.Inline)]
    public byte* Row(int y) => data + (nint)y * stride;

    /// <summary>Every second row, from row 0 or 1; with one field, the view itself.</summary>
    public View Field(int field, int fields) => new(Row(field), width, (height - field + fields - 1) / fields, stride * fields);

    [MethodImpl(Kernel.Hot)]
    public void MirrorSides(int y)
    {
        var row = Row(y);
        if (width > SideMargin)
        {
            var backwards = Vector128.Create((byte)15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0);
            Vector128.Shuffle(Vector128.Load(row + 1), backwards).Store(row - SideMargin);
            Vector128.Shuffle(Vector128.Load(row + width - 1 - SideMargin), backwards).Store(row + width);
            return;
        }

        for (var i = 1; i <= SideMargin; i++)
        {
            var source = Mirror(i, width);
            row[-i] = row[source];
            row[width - 1 + i] = row[width - 1 - source];
        }
    }

    public void MirrorTopAndBottom()
    {
        for (var i = 1; i <= RowMargin; i++)
        {
            Copy(Mirror(-i, height), -i);
            Copy(Mirror(height - 1 + i, height), height - 1 + i);
        }
    }

    private void Copy(int from, int to) =>
        Buffer.MemoryCopy(Row(from) - SideMargin, Row(to) - SideMargin, stride, width + 2 * SideMargin);
}
