using System.Numerics;
using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>
/// Finds small rectangles of one level. Any that is a macroblock large holds a whole 8x8 square, wherever it lies.
/// </summary>
internal sealed unsafe class FlatBlockPass(FrameWork work) : Pass(work), IPass<FlatBlockPass>
{
    private const int Side = FlatKernel.Side;

    // Bounds the work on a picture that is all small boxes.
    private const int MostBlocks = 512;

    private readonly List<FlatBlock>[] byRow = [.. Enumerable.Range(0, work.Height / Side).Select(_ => new List<FlatBlock>())];
    private readonly List<FlatBlock> blocks = [];

    public IReadOnlyList<FlatBlock> Blocks => blocks;

    public static FlatBlockPass Create(FrameWork work) => new(work);

    [MethodImpl(Kernel.Hot)]
    public override void Run(Stripe stripe)
    {
        var (luma, columns) = (Work.Picture.Luma, Work.Width / Side);
        var pitch = columns + 2 * Kernel.MaxSize;
        var levels = stackalloc byte[2 * pitch];
        var corners = stackalloc ulong[columns / 64 + 2];

        // Four macroblocks of an SD picture, as this screen shows them.
        var tallest = Math.Max(64, Work.Height / 8);
        var first = Math.Max(0, stripe.Top / Side - 1);
        for (var row = first; row < stripe.Bottom / Side; row++)
        {
            byte* here = levels + 1 + row % 2 * pitch, above = levels + 1 + (row + 1) % 2 * pitch;
            new FlatKernel(luma.Row(row * Side), luma.Stride, columns, here, above, corners).Run(Work.Simd);
            if (row == first)
            {
                continue;
            }

            byRow[row].Clear();
            for (var word = 0; word * 64 < columns; word++)
            {
                for (var rest = corners[word]; rest != 0; rest &= rest - 1)
                {
                    var column = word * 64 + BitOperations.TrailingZeroCount(rest);
                    if (column > 0 && column < columns && FlatBlock.Around(luma, column * Side, row * Side, tallest) is { } block
                        && Work.Region.Contains(column * Side, row * Side))
                    {
                        byRow[row].Add(block);
                    }
                }
            }
        }
    }

    public override void Finish()
    {
        blocks.Clear();
        foreach (var row in byRow)
        {
            foreach (var block in row)
            {
                if (blocks.Count < MostBlocks && !blocks.Contains(block))
                {
                    blocks.Add(block);
                }
            }
        }
    }
}
