using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>PLM's single and paired lines of luma. The rows of each field lie together.</summary>
internal sealed unsafe class LumaLines
{
    // Empty rows after each field: a pair reaches 16 down, from the last of four.
    private const int SpareRows = 3 * EdgeBand.Rows;

    private readonly FrameWork work;
    private readonly int pitch;
    private readonly int fieldWords;
    private readonly ulong* lines;

    public LumaLines(FrameWork work, int words)
    {
        this.work = work;
        pitch = words + 1;
        fieldWords = pitch * (Kernel.RoundUp(work.Height / 2 + 1, EdgeBand.Rows) + SpareRows);
        lines = work.Buffers.Add<ulong>(2 * fieldWords);
    }

    /// <summary>Finds the lines of a band that starts at row <paramref name="y"/> of the picture.</summary>
    [SkipLocalsInit]
    [MethodImpl(Kernel.Hot)]
    public void Add(EdgeBand band, int y, int rows, ulong* kept)
    {
        var (fields, words) = (work.Picture.Fields, EdgeBand.Rows * pitch);
        var target = Row(y % fields, y / fields);
        ulong busy = 0;
        for (var row = 0; row < rows; row++)
        {
            busy |= band.Busy[row];
        }

        if (busy == 0)
        {
            new Span<ulong>(target, words).Clear();
            return;
        }

        var memory = stackalloc ulong[2 * words + 2 * Kernel.MaxSize / sizeof(ulong)];
        ulong* left = Kernel.Align(memory), right = left + words;
        new Span<ulong>(left, 2 * words + 1).Clear();
        for (var row = 0; row < rows; row++)
        {
            var chosen = band.Busy[row] & ulong.MaxValue >> (64 - band.Words);
            new LumaEdgeKernel(band.Edges(row, 0), band.Edges(row, 1), chosen, kept, left + row * pitch, right + row * pitch)
                .Run(work.Simd);
        }

        new LineKernel(left, right, words, target).Run(work.Simd);
    }

    /// <summary>Writes a field's blocks.</summary>
    [MethodImpl(Kernel.Hot)]
    public void Mark(int field, int rows, ulong* blocks, int blockPitch)
    {
        new Span<ulong>(Row(field, rows), SpareRows * pitch).Clear();
        for (var row = 0; row < rows; row += PlmPass.Move, blocks += blockPitch)
        {
            new PairedLineKernel(Row(field, row), pitch, blocks, blockPitch).Run(work.Simd);
        }
    }

    [MethodImpl(Kernel.Inline)]
    private ulong* Row(int field, int row) => lines + field * fieldWords + row * pitch;
}
