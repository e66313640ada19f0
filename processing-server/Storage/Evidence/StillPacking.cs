using System.Buffers.Binary;
using System.IO.Compression;
using Framewatch.Frames;

namespace Framewatch.Server.Storage;

/// <summary>
/// A worst frame as stored, without loss. It does not use the link's codec, which may change with any release.
/// Twelve bytes (version, u16 width, u16 height, chroma layout, bit depth, full range, scan, colour matrix, transfer,
/// primaries) are followed by a zlib stream of the Y, U and V rows, each byte less the byte above it. Version 1 lacks
/// the three bytes of colour.
/// </summary>
internal static class StillPacking
{
    private const byte Version = 2;
    private const int HeaderBytes = 12;
    private const int ColourBytes = 3;

    public static byte[] Pack(Frame frame)
    {
        var format = frame.Format;
        Span<byte> header =
        [
            Version, 0, 0, 0, 0, (byte)format.Chroma, (byte)format.BitDepth, (byte)(format.FullRange ? 1 : 0), (byte)format.Scan,
            (byte)frame.Colour.Matrix, (byte)frame.Colour.Transfer, (byte)frame.Colour.Primaries,
        ];
        BinaryPrimitives.WriteUInt16LittleEndian(header[1..], (ushort)format.Width);
        BinaryPrimitives.WriteUInt16LittleEndian(header[3..], (ushort)format.Height);
        using var packed = new MemoryStream(HeaderBytes + (format.RawBytes / 2));
        packed.Write(header);

        // Differences have few repeats, so searching for matches would only cost time.
        var options = new ZLibCompressionOptions
        {
            CompressionLevel = 2,
            CompressionStrategy = ZLibCompressionStrategy.RunLengthEncoding,
        };
        using (var zlib = new ZLibStream(packed, options, leaveOpen: true))
        {
            var difference = new byte[frame[0].RowBytes];
            for (var index = 0; index < PictureFormat.Planes; index++)
            {
                var plane = frame[index];
                zlib.Write(plane.Row(0));
                for (var y = 1; y < plane.Height; y++)
                {
                    ReadOnlySpan<byte> row = plane.Row(y), above = plane.Row(y - 1);
                    for (var x = 0; x < row.Length; x++)
                    {
                        difference[x] = (byte)(row[x] - above[x]);
                    }

                    zlib.Write(difference, 0, row.Length);
                }
            }
        }

        return packed.ToArray();
    }

    /// <summary>The frame, which the caller disposes.</summary>
    public static Frame Unpack(byte[] packed)
    {
        if (packed[0] is not (1 or Version))
        {
            throw new InvalidDataException("A stored picture is damaged, or was written by a newer Framewatch.");
        }

        using var pool = new FramePool(spares: 0);
        var frame = pool.Rent(new PictureFormat(
            BinaryPrimitives.ReadUInt16LittleEndian(packed.AsSpan(1)),
            BinaryPrimitives.ReadUInt16LittleEndian(packed.AsSpan(3)),
            (ChromaLayout)packed[5],
            packed[6],
            packed[7] != 0,
            (Scan)packed[8]));
        var hasColour = packed[0] > 1;
        frame.Colour = hasColour ? ColourSpace.Of(packed[9], packed[10], packed[11]) : ColourSpace.Unspecified;
        var start = hasColour ? HeaderBytes : HeaderBytes - ColourBytes;
        using var zlib = new ZLibStream(new MemoryStream(packed, start, packed.Length - start), CompressionMode.Decompress);
        for (var index = 0; index < PictureFormat.Planes; index++)
        {
            var plane = frame[index];
            zlib.ReadExactly(plane.Row(0));
            for (var y = 1; y < plane.Height; y++)
            {
                Span<byte> row = plane.Row(y), above = plane.Row(y - 1);
                zlib.ReadExactly(row);
                for (var x = 0; x < row.Length; x++)
                {
                    row[x] += above[x];
                }
            }
        }

        return frame;
    }
}
