using System.Buffers;
using Framewatch.Protos;
using Google.Protobuf;
using Grpc.Core;

namespace Framewatch.Server.Pipeline;

/// <summary>
/// A <see cref="NodeMessage"/> whose picture is copied once, into pooled memory. The generated parser would allocate
/// a fresh array for every picture.
/// </summary>
internal sealed class Upload : IDisposable
{
    private static readonly uint FrameTag = WireFormat.MakeTag(NodeMessage.FrameFieldNumber, WireFormat.WireType.LengthDelimited);
    private static readonly uint PictureTag = WireFormat.MakeTag(
        CapturedFrame.PictureFieldNumber, WireFormat.WireType.LengthDelimited);

    private byte[]? rented;

    private Upload(NodeMessage? message, long bytes)
    {
        Message = message;
        Bytes = bytes;
        Picture = message?.Frame?.Picture.Memory ?? default;
    }

    public static Marshaller<Upload> Marshaller { get; } = Marshallers.Create<Upload>(
        (_, _) => throw new NotSupportedException("A server only reads uploads."),
        context => Parse(context.PayloadAsReadOnlySequence()));

    /// <summary>Null when the bytes were not a message.</summary>
    public NodeMessage? Message { get; }

    /// <summary>Its size as it came.</summary>
    public long Bytes { get; }

    /// <summary>Stands in for <see cref="CapturedFrame.Picture"/>, until this is disposed.</summary>
    public ReadOnlyMemory<byte> Picture { get; private init; }

    public static Upload Parse(ReadOnlySequence<byte> bytes)
    {
        try
        {
            if (!TrySplit(bytes, out var rest, out var picture))
            {
                return new Upload(NodeMessage.Parser.ParseFrom(bytes), bytes.Length);
            }

            var message = new NodeMessage { Frame = CapturedFrame.Parser.ParseFrom(rest) };
            var buffer = ArrayPool<byte>.Shared.Rent((int)picture.Length);
            picture.CopyTo(buffer);
            return new Upload(message, bytes.Length) { rented = buffer, Picture = buffer.AsMemory(0, (int)picture.Length) };
        }
        catch (InvalidProtocolBufferException)
        {
            return new Upload(null, bytes.Length);
        }
    }

    public void Dispose()
    {
        if (Interlocked.Exchange(ref rented, null) is { } buffer)
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }
    }

    /// <summary>Recognises a frame whose last field is the picture, as Protocol Buffers writers order it.</summary>
    private static bool TrySplit(
        ReadOnlySequence<byte> bytes, out ReadOnlySequence<byte> rest, out ReadOnlySequence<byte> picture)
    {
        rest = default;
        picture = default;
        var reader = new SequenceReader<byte>(bytes);
        if (ReadVarint(ref reader) != FrameTag || ReadVarint(ref reader) != (ulong)reader.Remaining)
        {
            return false;
        }

        var frame = reader.Position;
        while (reader.Position is var field && ReadVarint(ref reader) is { } tag)
        {
            ulong? length = WireFormat.GetTagWireType((uint)tag) switch
            {
                WireFormat.WireType.Varint => ReadVarint(ref reader) is null ? null : 0,
                WireFormat.WireType.Fixed32 => sizeof(uint),
                WireFormat.WireType.Fixed64 => sizeof(ulong),
                WireFormat.WireType.LengthDelimited => ReadVarint(ref reader),
                _ => null,
            };
            if (length is null || length > (ulong)reader.Remaining)
            {
                return false;
            }

            if (tag == PictureTag)
            {
                rest = bytes.Slice(frame, field);
                picture = reader.UnreadSequence;
                return length == (ulong)reader.Remaining;
            }

            reader.Advance((long)length);
        }

        return false;
    }

    /// <summary>Seven bits in each byte, lowest first; the top bit says that another byte follows.</summary>
    private static ulong? ReadVarint(ref SequenceReader<byte> reader)
    {
        ulong value = 0;
        for (var shift = 0; shift < 64 && reader.TryRead(out var next); shift += 7)
        {
            value |= (ulong)(next & 0x7F) << shift;
            if (next < 0x80)
            {
                return value;
            }
        }

        return null;
    }
}
