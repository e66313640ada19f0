using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>Rows of up to 64 words, few of which hold anything. The others need not be written.</summary>
internal readonly unsafe struct SparseRows(Buffers buffers, int words, int rows)
{
    private readonly ulong* bits = buffers.Add<ulong>(words * rows);

    /// <summary>For each row, a bit for each word that is not zero.</summary>
    public ulong* Used { get; } = buffers.Add<ulong>(rows);

    /// <summary>Zero unless the word is used.</summary>
    [MethodImpl(Kernel.Inline)]
    public ulong At(int row, int word) => bits[row * words + word] & 0 - (Used[row] >> word & 1);

    /// <summary>Sets a word of a row whose <see cref="Used"/> was cleared.</summary>
    [MethodImpl(Kernel.Inline)]
    public void Set(int row, int word, ulong value)
    {
        bits[row * words + word] = value;
        Used[row] |= (ulong)Unsafe.BitCast<bool, byte>(value != 0) << word;
    }
}
