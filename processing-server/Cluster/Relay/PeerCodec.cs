using System.Text.Json;
using Framewatch.Server.Model;
using Framewatch.Server.Pipeline;

namespace Framewatch.Server.Cluster;

/// <summary>Converts between this server's types and the messages that servers exchange.</summary>
internal static class PeerCodec
{
    public static PeerUpdate ToMessage(ChannelView view) => new(view.Name, view.Epoch) { View = ToJson(view) };

    public static string ToJson<T>(T value) => JsonSerializer.Serialize(value, ApiJson.Options);

    public static T FromJson<T>(string json) => JsonSerializer.Deserialize<T>(json, ApiJson.Options)!;

    public static FrameUpdate ToMessage(MeasuredFrame frame) => new(
        frame.Run, frame.Result.Number, frame.Result.Time, frame.Result.Duration, frame.Captured, StateCode.Of(frame.State),
        frame.Result.Values.ToArray(), frame.Result.Damage?.Bits.ToArray(), LevelMeter.Sums(frame));

    /// <param name="frame">As another server sent it.</param>
    /// <param name="metrics">For each of the values, its metric; null where this release has none.</param>
    public static MeasuredFrame ToMeasured(this FrameUpdate frame, Metric?[] metrics)
    {
        var result = new FrameResult(frame.Number, frame.Time, frame.Duration)
        {
            Damage = frame.Damage is null ? null : new DamageMap(),
        };
        foreach (var (metric, value) in metrics.Zip(frame.Values).Where(pair => pair.First is not null))
        {
            result[metric!] = value;
        }

        // The map travels as one bit for each block, lowest bit first.
        for (var block = 0; frame.Damage is not null && block < 8 * frame.Damage.Length; block++)
        {
            if (((frame.Damage[block / 8] >> (block % 8)) & 1) != 0)
            {
                result.Damage!.Mark(block % DamageMap.Columns, block / DamageMap.Columns);
            }
        }

        return new MeasuredFrame(frame.Run, result, frame.Captured, StateCode.ToState(frame.State)) { Levels = frame.Levels };
    }
}
