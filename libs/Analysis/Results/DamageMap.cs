namespace Framewatch.Analysis;

/// <summary>Which blocks of a fixed grid, laid over the whole picture, hold transmission damage.</summary>
public sealed class DamageMap
{
    public const int Columns = 32;
    public const int Rows = 18;
    public const int Bytes = Columns * Rows / 8;

    private readonly byte[] bits = new byte[Bytes];

    /// <summary>Row by row from the top left, the lowest bit of each byte first.</summary>
    public ReadOnlySpan<byte> Bits => bits;

    public bool this[int column, int row] => (bits[Index(column, row) / 8] >> (column % 8) & 1) != 0;

    public void Mark(int column, int row) => bits[Index(column, row) / 8] |= (byte)(1 << (column % 8));

    public DamageMap Copy()
    {
        var copy = new DamageMap();
        bits.CopyTo(copy.bits, 0);
        return copy;
    }

    private static int Index(int column, int row)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)column, (uint)Columns, nameof(column));
        return row * Columns + column;
    }
}
