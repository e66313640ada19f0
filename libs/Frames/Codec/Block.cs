namespace Framewatch.Frames;

/// <summary>The differences that turn a block's samples into residuals. They commute, and any may be combined.</summary>
[Flags]
internal enum Differences : byte
{
    None = 0,

    /// <summary>From the row above.</summary>
    Up = 1,

    /// <summary>From the previous frame.</summary>
    Previous = 2,

    /// <summary>From the sample on the left, within the block.</summary>
    Left = 4,
}

/// <summary>64 bytes of a row, which are predicted one way and packed as eight groups of eight.</summary>
internal static unsafe class Block
{
    public const int Bytes = 64;
    public const int GroupBytes = 8;
    public const int Groups = Bytes / GroupBytes;

    /// <summary>A 1 in each byte, for arithmetic on a block's eight widths at once.</summary>
    public const ulong EachGroup = 0x0101_0101_0101_0101;

    /// <summary>
    /// What the packer tries, the first winning a tie. On real clips these four come within 3 % of trying all eight.
    /// </summary>
    public static ReadOnlySpan<Differences> Candidates =>
        [Differences.Previous, Differences.Up, Differences.Up | Differences.Left, Differences.Up | Differences.Previous];

    public static int CountIn(int rowBytes) => (rowBytes + Bytes - 1) / Bytes;

    /// <summary>The first block boundary at or after an address.</summary>
    public static byte* Align(byte* memory) => (byte*)((nuint)(memory + Bytes - 1) & ~(nuint)(Bytes - 1));
}

/// <summary>A row and the three that predict it. One that does not exist is a row of zeros.</summary>
internal readonly unsafe struct RowContext(byte* current, byte* up, byte* previous, byte* previousUp, int bytes)
{
    public byte* Current => current;

    public byte* Up => up;

    public byte* Previous => previous;

    public byte* PreviousUp => previousUp;

    public int Bytes => bytes;
}

/// <summary>One row between prediction and the byte stream.</summary>
internal readonly unsafe struct RowBlocks(byte* memory)
{
    public const int MaxBlocks = PictureFormat.MaxSide * sizeof(ushort) / Block.Bytes;
    public const int MemoryBytes = MaxBlocks * (Block.Bytes + sizeof(ulong) + 1) + 1;

    /// <summary>For each group, eight bytes: byte j holds bit j of its eight residuals.</summary>
    public byte* BitPlanes => memory;

    /// <summary>For each block, a byte per group: how many of its bit planes are kept (0 to 6, or 8).</summary>
    public ulong* Widths => (ulong*)(memory + MaxBlocks * Block.Bytes);

    /// <summary>For each block, its <see cref="Differences"/> in the low three bits.</summary>
    public byte* Modes => (byte*)(Widths + MaxBlocks);
}

/// <summary>Turns a row's samples into bit planes of residuals, and back.</summary>
internal unsafe interface IRowPredictor
{
    void Predict(in RowContext row, RowBlocks blocks);

    /// <summary>May write the row's padding too.</summary>
    void Restore(in RowContext row, RowBlocks blocks);

    /// <summary>The <see cref="RowHash"/> of the row's samples.</summary>
    ulong Hash(in RowContext row);
}
