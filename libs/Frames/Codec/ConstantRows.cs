namespace Framewatch.Frames;

/// <summary>Read-only memory that the kernels load masks and missing rows from.</summary>
internal static unsafe class ConstantRows
{
    private static readonly NativeBuffer Memory = Create();

    /// <summary>A block of ones ends here and zeros begin, so a load from n bytes before it masks the first n bytes.</summary>
    public static byte* Edge => Memory.Data + Block.Bytes;

    /// <summary>The longest row, all zeros, with a block's margin before it.</summary>
    public static byte* Zeros => Edge + Block.Bytes;

    private static NativeBuffer Create()
    {
        var memory = new NativeBuffer((RowBlocks.MaxBlocks + 2) * Block.Bytes);
        new Span<byte>(memory.Data, Block.Bytes).Fill(0xFF);
        return memory;
    }
}
