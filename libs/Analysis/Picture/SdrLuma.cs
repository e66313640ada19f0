using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>Turns PQ or HLG luma into the 8-bit limited-range SDR luma for which the detectors' thresholds are made.</summary>
internal sealed unsafe class SdrLuma
{
    private static readonly ConcurrentDictionary<(ColourTransfer, int, bool), SdrLuma> Made = new();

    private readonly byte[] table;

    private SdrLuma((ColourTransfer Transfer, int BitDepth, bool FullRange) source)
    {
        table = new byte[1 << source.BitDepth];
        var scale = table.Length / 256;
        var (black, span) = source.FullRange ? (0, table.Length - 1.0) : (16 * scale, 219.0 * scale);
        for (var code = 0; code < table.Length; code++)
        {
            table[code] = (byte)(16.5 + 219 * ToneMap.GreyToSdr(source.Transfer, (code - black) / span));
        }
    }

    /// <summary>Null for a frame that is SDR already.</summary>
    public static SdrLuma? For(Frame frame) => frame.Colour.IsHdr
        ? Made.GetOrAdd((frame.Colour.Transfer, frame.Format.BitDepth, frame.Format.FullRange), source => new SdrLuma(source))
        : null;

    [MethodImpl(Kernel.Hot)]
    public void Convert(byte* source, byte* target, int count)
    {
        var last = table.Length - 1;
        fixed (byte* levels = table)
        {
            for (var x = 0; x < count; x++)
            {
                // The mask keeps a damaged sample inside the table.
                target[x] = levels[last > byte.MaxValue ? ((ushort*)source)[x] & last : source[x]];
            }
        }
    }
}
