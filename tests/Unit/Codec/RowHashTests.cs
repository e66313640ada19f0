using System.IO.Hashing;
using System.Runtime.Intrinsics;
using Framewatch.Frames;

namespace Framewatch.UnitTests.Codec;

public sealed unsafe class RowHashTests
{
    [Fact]
    public void Every_width_gives_the_librarys_hash_at_every_length_of_a_row()
    {
        var bytes = new byte[PictureFormat.MaxSide * sizeof(ushort)];
        new Random(1).NextBytes(bytes);
        fixed (byte* row = bytes)
        {
            for (var length = 1; length <= bytes.Length; length++)
            {
                foreach (var level in SimdSupport.Available)
                {
                    Assert.Equal(XxHash3.HashToUInt64(bytes.AsSpan(0, length)), level switch
                    {
                        SimdLevel.Bits128 => RowHash.Of<Simd128, Vector128<byte>>(row, length),
                        SimdLevel.Bits256 => RowHash.Of<Simd256, Vector256<byte>>(row, length),
                        SimdLevel.Bits512 => RowHash.Of<Simd512, Vector512<byte>>(row, length),
                        _ => RowHash.Of(row, length),
                    });
                }
            }
        }
    }
}
