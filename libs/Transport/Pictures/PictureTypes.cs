using System.Numerics;

namespace Framewatch.Transport;

internal enum PictureType
{
    I,
    P,
    B,
}

/// <summary>Reads a picture's type from MPEG-2's picture header, or from the first slice in H.264 and HEVC.</summary>
internal sealed class PictureTypes(string codec)
{
    private int extraSliceBits;

    /// <summary>Takes what follows a start code. Null if that is another kind of header.</summary>
    public PictureType? Read(ReadOnlySpan<byte> unit) => unit.Length < 3 ? null : codec switch
    {
        "h264" => ReadH264(unit),
        "hevc" => ReadHevc(unit),

        // MPEG-2: start code 0 is a picture header, in which three bits of type follow ten of temporal reference.
        _ => unit[0] == 0 && (unit[2] >> 3 & 7) is >= 1 and <= 3 and var type ? (PictureType)(type - 1) : null,
    };

    private static PictureType? ReadH264(ReadOnlySpan<byte> unit)
    {
        var bits = new Bits(unit[1..]);
        var firstMacroblock = bits.Golomb();

        // NAL unit types 1 and 5 are slices.
        return (unit[0] & 0x1F) is not (1 or 5) || firstMacroblock != 0 ? null : (bits.Golomb() % 5) switch
        {
            1 => PictureType.B,
            2 or 4 => PictureType.I,
            _ => PictureType.P,
        };
    }

    private PictureType? ReadHevc(ReadOnlySpan<byte> unit)
    {
        const int FirstRandomAccess = 16, LastSlice = 21, ParameterSet = 34;
        var (kind, bits) = (unit[0] >> 1 & 0x3F, new Bits(unit[2..]));
        if (kind == ParameterSet)
        {
            // Two ids and two flags come first.
            bits.Golomb();
            bits.Golomb();
            bits.Take(2);
            extraSliceBits = (int)bits.Take(3);
        }

        if (kind > LastSlice || bits.Take(1) == 0)
        {
            return null;
        }

        // Before the slice's type come a flag of random-access pictures, the parameter set's id, and the extra bits.
        bits.Take(kind >= FirstRandomAccess ? 1 : 0);
        bits.Golomb();
        bits.Take(extraSliceBits);
        return bits.Golomb() switch { 0 => PictureType.B, 1 => PictureType.P, _ => PictureType.I };
    }

    /// <summary>
    /// Reads a header's first 64 bits. The fields that are read hold too few zeros in a row to need an escape byte.
    /// </summary>
    private struct Bits
    {
        private ulong left;

        public Bits(ReadOnlySpan<byte> bytes)
        {
            for (var at = 0; at < Math.Min(bytes.Length, sizeof(ulong)); at++)
            {
                left |= (ulong)bytes[at] << 56 - 8 * at;
            }
        }

        public long Take(int count)
        {
            var value = count == 0 ? 0 : left >> 64 - count;
            left <<= count;
            return (long)value;
        }

        /// <summary>An Exp-Golomb code: n zeros, and then n + 1 bits that hold the value plus 1.</summary>
        public long Golomb() => Take(2 * Math.Min(BitOperations.LeadingZeroCount(left), 30) + 1) - 1;
    }
}
