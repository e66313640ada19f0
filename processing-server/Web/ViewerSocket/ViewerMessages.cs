using System.Buffers;
using System.Runtime.InteropServices;
using System.Text.Json;
using Framewatch.Server.Model;
using Framewatch.Server.Pipeline;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Framewatch.Server.Web;

/// <summary>The live socket's messages, as <c>docs/api.md</c> lays them out.</summary>
internal static class ViewerMessages
{
    public const byte ValuesType = 1;
    public const byte LevelsType = 2;
    public const byte PreviewType = 3;

    private const int RunHeaderBytes = 18;
    private const int PreviewHeaderBytes = 23;

    public static byte[] Hello(DateTimeOffset now, IReadOnlyList<ChannelView> channels) =>
        Json(
            new
            {
                Type = "hello",
                Now = now.ToUnixTimeMilliseconds(),
                Metrics = Metrics.All.Select(metric => metric.Name),
                Channels = channels,
            });

    public static byte[] Channel(ChannelView channel) => Json(new { Type = "channel", Channel = channel });

    public static byte[] ChannelRemoved(string name) => Json(new { Type = "channel_removed", Name = name });

    public static byte[] Alarm(AlarmView alarm) => Json(new { Type = "alarm", Alarm = alarm });

    public static byte[] Incident(IncidentView incident) => Json(new { Type = "incident", Incident = incident });

    public static byte[] Tick(DateTimeOffset now, bool limited, string? storageProblem) =>
        Json(new { Type = "tick", Now = now.ToUnixTimeMilliseconds(), Limited = limited, StorageProblem = storageProblem });

    /// <summary>Appends one channel's frames to a values message, as runs of consecutive frames.</summary>
    public static void WriteValues(IBufferWriter<byte> message, int channel, List<MeasuredFrame> frames)
    {
        var frameBytes = 3 + (2 * Metrics.All.Count);
        for (var rest = CollectionsMarshal.AsSpan(frames); !rest.IsEmpty;)
        {
            var run = rest[..RunLength(rest)];
            var length = RunHeaderBytes + (run.Length * frameBytes);
            var target = message.GetSpan(length);
            WriteUInt16LittleEndian(target, (ushort)run.Length);
            WriteFrameId(target[2..], channel, run[0]);
            target = target[RunHeaderBytes..];
            foreach (var frame in run)
            {
                WriteUInt16LittleEndian(target, (ushort)Math.Round((frame.Captured - run[0].Captured).TotalMilliseconds));
                target[2] = StateCode.Of(frame.State);
                var values = frame.Result.Values;
                for (var metric = 0; metric < values.Length; metric++)
                {
                    WriteHalfLittleEndian(
                        target[(3 + (2 * metric))..],
                        (Half)Math.Clamp(values[metric], (float)Half.MinValue, (float)Half.MaxValue));
                }

                target = target[frameBytes..];
            }

            message.Advance(length);
            rest = rest[run.Length..];
        }
    }

    /// <summary>Writes the header into the room before the JPEG, and returns the whole message.</summary>
    public static ReadOnlyMemory<byte> Frame(Preview preview, int channel, uint sequence)
    {
        var damage = preview.Frame.Result.Damage is { } map ? map.Bits : [];
        var start = Preview.Headroom - damage.Length - PreviewHeaderBytes;
        var header = preview.Buffer.AsSpan(start);
        header[0] = PreviewType;
        WriteUInt32LittleEndian(header[1..], sequence);
        WriteFrameId(header[5..], channel, preview.Frame);
        header[21] = (byte)(damage.IsEmpty ? 0 : DamageMap.Columns);
        header[22] = (byte)(damage.IsEmpty ? 0 : DamageMap.Rows);
        damage.CopyTo(header[PreviewHeaderBytes..]);
        return preview.Buffer.AsMemory(start..(Preview.Headroom + preview.Length));
    }

    private static void WriteFrameId(Span<byte> target, int channel, in MeasuredFrame frame)
    {
        WriteUInt32LittleEndian(target, (uint)channel);
        WriteUInt32LittleEndian(target[4..], (uint)frame.Result.Number);
        WriteDoubleLittleEndian(target[8..], (frame.Captured - DateTimeOffset.UnixEpoch).TotalMilliseconds);
    }

    private static int RunLength(ReadOnlySpan<MeasuredFrame> frames)
    {
        var length = 1;
        while (length < Math.Min(frames.Length, ushort.MaxValue)
            && frames[length].Run == frames[0].Run
            && frames[length].Result.Number == frames[0].Result.Number + length
            && (frames[length].Captured - frames[0].Captured).TotalMilliseconds < ushort.MaxValue)
        {
            length++;
        }

        return length;
    }

    private static byte[] Json<T>(T message) => JsonSerializer.SerializeToUtf8Bytes(message, ApiJson.Options);
}
