using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Framewatch.Frames;

/// <summary>Walks a stripe's rows, Y then U then V, between a frame and the stripe's streams.</summary>
/// <param name="header">Says which rows a stripe has.</param>
/// <param name="stripe">The stripe's number.</param>
/// <param name="frame">The frame that is packed or unpacked.</param>
/// <param name="previous">The frame before it, if there is one.</param>
/// <param name="rowStep">How far up the predicting row lies: 1, or 2 for the same field.</param>
[SkipLocalsInit]
internal readonly unsafe struct StripeRows(FrameHeader header, int stripe, Frame frame, Frame? previous, int rowStep)
{
    private const ulong ChecksumMultiplier = 0x9E37_79B9_7F4A_7C15;

    private static readonly IRowPredictor[] Narrow = Predictors<sbyte>();
    private static readonly IRowPredictor[] Wide = Predictors<short>();

    /// <summary>Returns the checksum of the samples.</summary>
    public ulong Pack(ref BlockStreams streams, SimdLevel simd) => Walk(ref streams, simd, packing: true);

    /// <summary>Returns the checksum of the samples.</summary>
    public ulong Unpack(ref BlockStreams streams, SimdLevel simd) => Walk(ref streams, simd, packing: false);

    private static IRowPredictor[] Predictors<TSample>()
        where TSample : unmanaged =>
    [
        new ScalarRowPredictor(sizeof(TSample)),
        new VectorRowPredictor<Simd128, Vector128<byte>, TSample>(),
        new VectorRowPredictor<Simd256, Vector256<byte>, TSample>(),
        new VectorRowPredictor<Simd512, Vector512<byte>, TSample>(),
    ];

    private IRowPredictor Predictor(SimdLevel simd) => SimdSupport.IsAvailable(simd)
        ? (header.Format.BytesPerSample == 1 ? Narrow : Wide)[Math.Min((int)simd / 128, 3)]
        : throw new PlatformNotSupportedException($"this processor has no {(int)simd}-bit vectors");

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ulong Walk(ref BlockStreams streams, SimdLevel simd, bool packing)
    {
        var space = stackalloc byte[RowBlocks.MemoryBytes + Block.Bytes];
        var blocks = new RowBlocks(Block.Align(space));
        var predictor = Predictor(simd);
        var zeros = ConstantRows.Zeros;
        var checksum = 0UL;
        for (var index = 0; index < PictureFormat.Planes; index++)
        {
            var plane = frame[index];
            var before = previous is null ? null : previous[index].Data;
            var (first, count) = header.Rows(stripe, index);
            for (var y = first; y < first + count; y++)
            {
                var at = y * plane.Stride;
                var above = (y - rowStep) * plane.Stride;
                var hasAbove = y - rowStep >= first;
                var row = new RowContext(
                    plane.Data + at,
                    hasAbove ? plane.Data + above : zeros,
                    before != null ? before + at : zeros,
                    before != null && hasAbove ? before + above : zeros,
                    plane.RowBytes);
                if (packing)
                {
                    predictor.Predict(row, blocks);
                    streams.Write(blocks, Block.CountIn(row.Bytes));
                }
                else
                {
                    streams.Read(blocks, Block.CountIn(row.Bytes));
                    predictor.Restore(row, blocks);
                }

                // Row by row, because the row is in the cache now and its padding must stay out.
                checksum = (BitOperations.RotateLeft(checksum, 27) + predictor.Hash(row)) * ChecksumMultiplier;
            }
        }

        return checksum;
    }
}
