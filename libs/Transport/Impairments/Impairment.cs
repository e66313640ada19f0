namespace Framewatch.Transport;

/// <summary>What an <see cref="Impairment"/> did to a stream.</summary>
/// <param name="Packets">Packets read.</param>
/// <param name="DroppedPackets">Packets left out.</param>
/// <param name="DamagedPackets">Packets in which a bit changed.</param>
public sealed record ImpairmentCounts(long Packets, long DroppedPackets, long DamagedPackets);

/// <summary>Damage to a transport stream that is the same for the same seed.</summary>
public abstract class Impairment
{
    private protected enum Effect
    {
        Kept,
        Damaged,
        Dropped,
    }

    /// <summary>
    /// Copies a stream of 188-, 192- or 204-byte packets and damages it on the way. Bytes before the first whole packet
    /// and after the last are copied as they are.
    /// </summary>
    /// <param name="input">The stream to copy.</param>
    /// <param name="createOutput">Called once the input has proved usable; what it gives is closed at the end.</param>
    /// <exception cref="InvalidDataException">No packets are found near the start.</exception>
    public ImpairmentCounts Apply(Stream input, Func<Stream> createOutput)
    {
        var buffer = new byte[64 * 1024];
        var filled = input.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
        var layout = PacketLayout.Find(buffer.AsSpan(0, filled), isEnd: filled < buffer.Length)
            ?? throw new InvalidDataException(filled == 0 ? "the file is empty" : "not an MPEG transport stream");
        var next = layout.FirstSync - layout.Prefix + (layout.FirstSync < layout.Prefix ? layout.Stride : 0);
        using var output = createOutput();
        output.Write(buffer, 0, next);

        long packets = 0, dropped = 0, damaged = 0;
        for (var read = filled; read > 0; filled += read)
        {
            for (; next + layout.Stride <= filled; next += layout.Stride, packets++)
            {
                var effect = Impair(buffer.AsSpan(next + layout.Prefix, TransportPacket.Size));
                dropped += effect == Effect.Dropped ? 1 : 0;
                damaged += effect == Effect.Damaged ? 1 : 0;
                output.Write(buffer, next, effect == Effect.Dropped ? 0 : layout.Stride);
            }

            buffer.AsSpan(next..filled).CopyTo(buffer);
            filled = filled - next;
            next = 0;
            read = input.Read(buffer.AsSpan(filled));
        }

        output.Write(buffer, 0, filled);
        return new ImpairmentCounts(packets, dropped, damaged);
    }

    private protected abstract Effect Impair(Span<byte> packet);
}
