using System.Numerics;
using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>
/// The paper's gradient grouping and summation (section III-C): counts the blocks of 32x24, moved by 4, that hold a
/// single line of 16 connected sharp-edge pixels, two lines of 8 that are 4, 8 or 16 rows apart, or strong chroma edges.
/// </summary>
internal sealed unsafe class PlmPass : Pass, IPass<PlmPass>
{
    public const int BlockWidth = 32;
    public const int BlockHeight = 24;
    public const int Move = 4;

    private readonly int words;
    private readonly int pitch;
    private readonly KeptPixels kept;
    private readonly LumaLines lines;
    private readonly ChromaEdges chroma;

    // Rows of bits, in which bit x says that the block starting at column x is affected.
    private readonly ulong* affected;

    private PlmPass(FrameWork work)
        : base(work)
    {
        words = (work.Width + 63) / 64;
        pitch = Kernel.RoundUp(words + 1, Kernel.MaxSize / sizeof(ulong));
        kept = new(work, words);
        lines = new(work, words);
        chroma = new(work, words);

        // With room for the blocks that would start above the picture, or end below it.
        affected = work.Buffers.Add<ulong>(pitch * ((work.Height + BlockHeight) / Move + 1)) + pitch * BlockHeight / Move;
    }

    /// <summary>The blocks affected; null when the picture is smaller than one.</summary>
    public int? Blocks { get; private set; }

    public static PlmPass Create(FrameWork work) => new(work);

    [SkipLocalsInit]
    [MethodImpl(Kernel.Hot)]
    public override void Run(Stripe stripe)
    {
        var memory = stackalloc byte[EdgeBand.Bytes(words) + Kernel.MaxSize];
        var band = new EdgeBand(Kernel.Align(memory), words);
        kept.Update(stripe);
        Walk(band, Work.Picture.Luma, stripe.Top, stripe.Bottom, isChroma: false);
        Walk(band, stripe.Chroma, stripe.Top / 2, stripe.Bottom / 2, isChroma: true);
    }

    public override void Finish()
    {
        var fields = Work.Picture.Fields;
        var rows = Work.Height / fields;
        Blocks = Work.Width < BlockWidth || rows < BlockHeight ? null : 0;
        for (var field = 0; field < fields && Blocks is not null; field++)
        {
            var blockRows = (rows - BlockHeight) / Move + 1;
            lines.Mark(field, rows, affected, pitch);
            chroma.Mark(field, blockRows, affected, pitch);
            Blocks += Count(blockRows);
        }
    }

    [MethodImpl(Kernel.Hot)]
    private void Walk(EdgeBand band, View view, int top, int bottom, bool isChroma)
    {
        var fields = Work.Picture.Fields;
        for (var from = top; from < bottom; from += EdgeBand.Rows * fields)
        {
            for (var y = from; y < Math.Min(bottom, from + fields); y++)
            {
                var rows = Math.Min(EdgeBand.Rows, (bottom - y + fields - 1) / fields);
                new SharpEdgeKernel(view.Row(y), view.Stride * fields, rows, isChroma, band).Run(Work.Simd);
                if (isChroma)
                {
                    chroma.Add(band, y, rows, kept);
                }
                else
                {
                    lines.Add(band, y, rows, kept.Row(y));
                }
            }
        }
    }

    [MethodImpl(Kernel.Hot)]
    private int Count(int blockRows)
    {
        var (lastWord, lastBit) = Math.DivRem(Work.Width - BlockWidth, 64);
        var count = 0;
        for (var row = affected; row < affected + blockRows * pitch; row += pitch)
        {
            row[lastWord] &= ulong.MaxValue >> (63 - lastBit);
            for (var word = 0; word <= lastWord; word++)
            {
                count += BitOperations.PopCount(row[word] & LineKernel.BlockStarts);
            }
        }

        return count;
    }
}
