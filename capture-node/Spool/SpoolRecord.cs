using System.IO.Hashing;
using Google.Protobuf;
using Microsoft.Win32.SafeHandles;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Framewatch.Node;

/// <summary>
/// A message in a spool file: a version byte, its position (i64), the lengths of its message and its picture (i32 each),
/// and an XXH32 of all that and of the message; then the message without its picture, and the picture, which has its
/// own checksum. All is little-endian.
/// </summary>
internal static class SpoolRecord
{
    private const byte Version = 1;
    private const int ChecksumAt = 17;
    private const int HeaderBytes = 21;

    /// <summary>The record in two parts, so that the picture is not copied.</summary>
    public static ReadOnlyMemory<byte>[] Encode(Entry entry)
    {
        var (message, picture) = (entry.Message, entry.Message.Frame?.Picture.Memory ?? default);
        if (message.Frame is not null)
        {
            message = message.Clone();
            message.Frame.Picture = ByteString.Empty;
        }

        var head = new byte[HeaderBytes + message.CalculateSize()];
        head[0] = Version;
        WriteInt64LittleEndian(head.AsSpan(1), entry.Position);
        WriteInt32LittleEndian(head.AsSpan(9), head.Length - HeaderBytes);
        WriteInt32LittleEndian(head.AsSpan(13), picture.Length);
        message.WriteTo(head.AsSpan(HeaderBytes));
        WriteUInt32LittleEndian(head.AsSpan(ChecksumAt), Checksum(head, head.AsSpan(HeaderBytes)));
        return [head, picture];
    }

    /// <summary>Null at the file's end, and for a record that is cut short or damaged.</summary>
    /// <param name="file">The file.</param>
    /// <param name="offset">Where the record begins.</param>
    /// <param name="buffer">Holds the picture afterwards. It is replaced if it is too small.</param>
    public static (Entry Entry, int Length)? Read(SafeFileHandle file, long offset, ref byte[] buffer)
    {
        Span<byte> header = stackalloc byte[HeaderBytes];
        if (RandomAccess.Read(file, header, offset) < HeaderBytes || header[0] != Version)
        {
            return null;
        }

        var (messageBytes, pictureBytes) = (ReadInt32LittleEndian(header[9..]), ReadInt32LittleEndian(header[13..]));
        if (messageBytes < 0 || pictureBytes < 0 || (long)messageBytes + pictureBytes > LinkLimits.MaxMessageBytes)
        {
            return null;
        }

        var length = messageBytes + pictureBytes;
        buffer = buffer.Length >= length ? buffer : GC.AllocateUninitializedArray<byte>(length + (length / 4));
        if (RandomAccess.Read(file, buffer.AsSpan(0, length), offset + HeaderBytes) < length
            || Checksum(header, buffer.AsSpan(0, messageBytes)) != ReadUInt32LittleEndian(header[ChecksumAt..]))
        {
            return null;
        }

        var message = NodeMessage.Parser.ParseFrom(buffer.AsSpan(0, messageBytes));
        message.Frame?.Picture = UnsafeByteOperations.UnsafeWrap(buffer.AsMemory(messageBytes, pictureBytes));
        return (new Entry(message, ReadInt64LittleEndian(header[1..])), HeaderBytes + length);
    }

    /// <summary>Every record up to the first that is not whole. A picture is valid only until the next.</summary>
    public static IEnumerable<Entry> ReadAll(string path)
    {
        using var file = File.OpenHandle(path);
        byte[] buffer = [];
        for (var offset = 0L; Read(file, offset, ref buffer) is var (entry, length); offset += length)
        {
            yield return entry;
        }
    }

    private static uint Checksum(ReadOnlySpan<byte> header, ReadOnlySpan<byte> message) =>
        XxHash32.HashToUInt32(message, seed: (int)XxHash32.HashToUInt32(header[..ChecksumAt]));
}
