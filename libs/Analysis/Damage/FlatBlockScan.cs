using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>Finds small rectangles of one level. Any that is a macroblock large holds a whole 8x8 square, wherever it lies.</summary>
internal sealed unsafe class FlatBlockScan : Scan, IScan<FlatBlockScan>
{
    private const int Side = FlatKernel.Side;

    // Bounds the work on a picture that is all small boxes.
    private const int MostBlocks = 512;

    private readonly int columns;
    private readonly int rows;
    private readonly int pitch;
    private readonly byte* levels;
    private readonly List<FlatBlock> blocks = [];

    private FlatBlockScan(FrameWork work)
        : base(work)
    {
        (columns, rows) = (work.Width / Side, work.Height / Side);
        pitch = Kernel.RoundUp(columns, Kernel.MaxSize / Side);
        levels = work.Buffers.Add<byte>(pitch * rows);
    }

    public IReadOnlyList<FlatBlock> Blocks => blocks;

    public static FlatBlockScan Create(FrameWork work) => new(work);

    [MethodImpl(Kernel.Hot)]
    public override void Run(Stripe stripe)
    {
        var luma = Work.Picture.Luma;
        for (var row = stripe.Top / Side; row < stripe.Bottom / Side; row++)
        {
            new FlatKernel(luma.Row(row * Side), luma.Stride, columns, levels + row * pitch).Run(Work.Simd);
        }
    }

    [MethodImpl(Kernel.Hot)]
    public override void Finish()
    {
        blocks.Clear();

        // Four macroblocks of an SD picture, as this screen shows them.
        var tallest = Math.Max(64, Work.Height / 8);
        for (var row = 1; row < rows && blocks.Count < MostBlocks; row++)
        {
            var square = levels + row * pitch + 1;
            for (var column = 1; column < columns; column++, square++)
            {
                // Only a square that could be a top left corner is followed.
                if (*square != 0 && Differs(*square, square[-1]) && Differs(*square, square[-pitch])
                    && Work.Region.Contains(column * Side, row * Side)
                    && FlatBlock.Around(Work.Picture.Luma, column * Side, row * Side, tallest) is { } block
                    && !blocks.Contains(block))
                {
                    blocks.Add(block);
                }
            }
        }
    }

    [MethodImpl(Kernel.Inline)]
    private static bool Differs(int level, int neighbour) => neighbour == 0 || Math.Abs(level - neighbour) > 6;
}
