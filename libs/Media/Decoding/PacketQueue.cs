using FFmpeg.AutoGen;

namespace Framewatch.Media;

/// <summary>Video that was read while looking ahead for sound. It waits still compressed, which takes far less room.</summary>
internal sealed unsafe class PacketQueue : IDisposable
{
    private const int MaxPackets = 600;
    private const long MaxBytes = 192 << 20;

    private readonly Queue<nint> packets = new();
    private long bytes;

    public int Count => packets.Count;

    public bool IsFull => Count >= MaxPackets || bytes >= MaxBytes;

    /// <summary>The timestamp of the packet that was added last.</summary>
    public long NewestTimestamp { get; private set; }

    /// <summary>Where in the input the packet begins that was sent last.</summary>
    public long SentPosition { get; private set; }

    /// <summary>Takes over the packet's data, and leaves it blank.</summary>
    public void Add(AVPacket* packet)
    {
        bytes += packet->size;
        NewestTimestamp = packet->pts;
        var kept = ffmpeg.av_packet_alloc();
        ffmpeg.av_packet_move_ref(kept, packet);
        packets.Enqueue((nint)kept);
    }

    public void SendOldest(TrackDecoder decoder)
    {
        var packet = (AVPacket*)packets.Dequeue();
        bytes -= packet->size;
        SentPosition = Math.Max(SentPosition, packet->pos);
        try
        {
            decoder.Send(packet);
        }
        finally
        {
            ffmpeg.av_packet_free(&packet);
        }
    }

    public void Dispose()
    {
        while (packets.TryDequeue(out var address))
        {
            var packet = (AVPacket*)address;
            ffmpeg.av_packet_free(&packet);
        }
    }
}
