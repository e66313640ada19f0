using System.Diagnostics;
using Framewatch.Frames;
using K4os.Compression.LZ4;

namespace Framewatch.Cli;

/// <summary>Raw size over packed size.</summary>
internal sealed record CodecRatios(double PlainLz4, double SelfContained, double WithPrevious);

internal sealed record CodecTime(int Bits, double PackMs, double UnpackMs);

/// <summary>The codec on one thread at a clip's own size, beside plain LZ4 and a plain copy. Times are scaled to 1080p.</summary>
internal sealed record CodecTrial(CodecRatios Ratios, double PlainLz4Ms, double CopyMs, CodecTime[] Widths)
{
    private static readonly Lazy<bool> Warm = new(WarmUp);

    /// <exception cref="InvalidDataException">A frame did not survive the codec.</exception>
    public static CodecTrial Run(LoadedClip clip, SimdLevel[] levels, Timing timing)
    {
        _ = Warm.Value;
        var frames = clip.Frames;
        var raw = frames.Select(LoadedClip.Flatten).ToArray();
        var buffer = new byte[Math.Max(FrameCodec.MaxPackedBytes(clip.Format), LZ4Codec.MaximumOutputSize(raw[0].Length))];
        using var pool = new FramePool();
        using var even = pool.Rent(clip.Format);
        using var odd = pool.Rent(clip.Format);

        int Pack(int i, SimdLevel? level) => FrameCodec.Pack(frames[i], i > 0 ? frames[i - 1] : null, buffer, level);
        int Lz4(int i) => LZ4Codec.Encode(raw[i], buffer);
        var payloads = frames.Select((_, i) => buffer[..Pack(i, null)]).ToArray();
        Frame Unpack(int i, SimdLevel level)
        {
            var (destination, previous) = i % 2 == 0 ? (even, odd) : (odd, even);
            PackedFrame.Parse(payloads[i]).Unpack(destination, previous, level);
            return destination;
        }

        var all = Enumerable.Range(0, frames.Count).ToList();
        if (!all.All(i => LoadedClip.Flatten(Unpack(i, SimdSupport.Best)).AsSpan().SequenceEqual(raw[i])))
        {
            throw new InvalidDataException($"{clip.Name} did not survive the codec");
        }

        var scale = 1920.0 * 1080 / (clip.Format.Width * clip.Format.Height) / frames.Count;
        var times = Array.ConvertAll(
            timing.Medians(
            [
                () => all.ForEach(i => Lz4(i)),
                () => all.ForEach(i => raw[i].CopyTo(buffer, 0)),
                .. levels.Select(level => (Action)(() => all.ForEach(i => Pack(i, level)))),
                .. levels.Select(level => (Action)(() => all.ForEach(i => Unpack(i, level)))),
            ]),
            time => time * scale);
        double Ratio(Func<int, int> bytes) => raw[0].Length / all.Average(bytes);
        return new CodecTrial(
            new(Ratio(Lz4), Ratio(i => FrameCodec.Pack(frames[i], null, buffer)), Ratio(i => payloads[i].Length)),
            times[0],
            times[1],
            [.. levels.Select((level, i) => new CodecTime((int)level, times[2 + i], times[2 + levels.Length + i]))]);
    }

    /// <summary>The runtime optimises LZ4's code only after it has run for a while.</summary>
    private static bool WarmUp()
    {
        var (noise, packed) = (new byte[1 << 17], new byte[1 << 18]);
        new Random(0).GetItems("0123"u8, noise);
        for (var start = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(start) < TimeSpan.FromSeconds(0.6);)
        {
            LZ4Codec.Encode(noise, packed);
        }

        return true;
    }
}
