using System.Numerics;

namespace Framewatch.Frames;

/// <summary>
/// The plain definition of the prediction, which <see cref="VectorRowPredictor{TVector, TSample}"/> must equal.
/// </summary>
internal sealed unsafe class ScalarRowPredictor(int sampleBytes) : IRowPredictor
{
    private readonly int unusedBits = 32 - 8 * sampleBytes;

    public void Predict(in RowContext row, RowBlocks blocks)
    {
        Span<byte> residuals = stackalloc byte[Block.Bytes];
        Span<byte> best = stackalloc byte[Block.Bytes];
        for (var block = 0; block < Block.CountIn(row.Bytes); block++)
        {
            var lowestCost = int.MaxValue;
            foreach (var mode in Block.Candidates)
            {
                Subtract(row, block, mode, residuals);
                var (widths, cost) = Measure(residuals);
                if (cost < lowestCost)
                {
                    lowestCost = cost;
                    blocks.Modes[block] = (byte)mode;
                    blocks.Widths[block] = widths;
                    residuals.CopyTo(best);
                }
            }

            TransposeGroups(best, new Span<byte>(blocks.BitPlanes + block * Block.Bytes, Block.Bytes));
        }
    }

    public ulong Hash(in RowContext row) => RowHash.Of(row.Current, row.Bytes);

    public void Restore(in RowContext row, RowBlocks blocks)
    {
        Span<byte> residuals = stackalloc byte[Block.Bytes];
        for (var block = 0; block < Block.CountIn(row.Bytes); block++)
        {
            TransposeGroups(new Span<byte>(blocks.BitPlanes + block * Block.Bytes, Block.Bytes), residuals);
            var mode = (Differences)blocks.Modes[block];
            var difference = 0;
            for (var i = 0; i < SamplesIn(row, block); i++)
            {
                var zigzag = residuals[LowByte(i)] | (sampleBytes == 2 ? residuals[LowByte(i) + Block.GroupBytes] << 8 : 0);

                // Undoes the zigzag: 0, 1, 2, 3 become 0, -1, 1, -2.
                difference = ((zigzag >> 1) ^ -(zigzag & 1)) + ((mode & Differences.Left) != 0 ? difference : 0);
                var at = block * Block.Bytes + i * sampleBytes;
                var sample = Prediction(row, at, mode) + difference;
                for (var part = 0; part < sampleBytes; part++)
                {
                    row.Current[at + part] = (byte)(sample >> (8 * part));
                }
            }
        }
    }

    private static (ulong Widths, int Sum) Measure(ReadOnlySpan<byte> residuals)
    {
        var (widths, sum) = (0UL, 0);
        for (var group = 0; group < Block.Groups; group++)
        {
            var bits = 0u;
            foreach (var residual in residuals.Slice(group * Block.GroupBytes, Block.GroupBytes))
            {
                bits |= residual;
            }

            var width = bits >= 64 ? 8 : 32 - BitOperations.LeadingZeroCount(bits);
            widths |= (ulong)width << (8 * group);
            sum += width;
        }

        return (widths, sum);
    }

    /// <summary>In each group, bit j of byte i becomes bit i of byte j.</summary>
    private static void TransposeGroups(ReadOnlySpan<byte> source, Span<byte> destination)
    {
        destination.Clear();
        for (var at = 0; at < Block.Bytes; at++)
        {
            var (group, i) = (at & ~7, at & 7);
            for (var j = 0; source[at] >> j != 0; j++)
            {
                destination[group + j] |= (byte)((source[at] >> j & 1) << i);
            }
        }
    }

    private void Subtract(in RowContext row, int block, Differences mode, Span<byte> residuals)
    {
        residuals.Clear();
        var left = 0;
        for (var i = 0; i < SamplesIn(row, block); i++)
        {
            var at = block * Block.Bytes + i * sampleBytes;
            var difference = Sample(row.Current, at) - Prediction(row, at, mode);

            // Shifting up and back wraps the residual to a signed sample. The zigzag then turns 0, -1, 1, -2 into 0, 1, 2, 3.
            var wrapped = (difference - left) << unusedBits >> unusedBits;
            var zigzag = (wrapped << 1) ^ (wrapped >> 31);
            residuals[LowByte(i)] = (byte)zigzag;
            if (sampleBytes == 2)
            {
                residuals[LowByte(i) + Block.GroupBytes] = (byte)(zigzag >> 8);
            }

            left = (mode & Differences.Left) != 0 ? difference : 0;
        }
    }

    private int Prediction(in RowContext row, int at, Differences mode) => (mode & (Differences.Up | Differences.Previous)) switch
    {
        Differences.None => 0,
        Differences.Up => Sample(row.Up, at),
        Differences.Previous => Sample(row.Previous, at),
        _ => Sample(row.Up, at) + Sample(row.Previous, at) - Sample(row.PreviousUp, at),
    };

    private int Sample(byte* row, int at) => sampleBytes == 1 ? row[at] : *(ushort*)(row + at);

    private int SamplesIn(in RowContext row, int block) =>
        Math.Min(Block.Bytes, row.Bytes - block * Block.Bytes) >> (sampleBytes - 1);

    /// <summary>Eight two-byte residuals make a group of low bytes, then a group of high bytes.</summary>
    private int LowByte(int sample) => (sample & ~7) * sampleBytes + (sample & 7);
}
