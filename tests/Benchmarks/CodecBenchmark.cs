using System.CommandLine;
using Framewatch.Frames;
using K4os.Compression.LZ4;

namespace Framewatch.Benchmarks;

/// <summary>The lossless codec's size and speed on one thread, beside plain LZ4 and a plain copy.</summary>
internal static class CodecBenchmark
{
    private const double PixelsOf1080p = 1920 * 1080;

    public static Command Command()
    {
        var folder = Clip.FolderArgument();
        var frames = new Option<int>("--frames") { Description = "Frames from each clip.", DefaultValueFactory = _ => 25 };
        var rounds =
            new Option<int>("--rounds") { Description = "Timed rounds; the median counts.", DefaultValueFactory = _ => 3 };
        var scalar = new Option<bool>("--scalar") { Description = "Time the scalar twin too, which takes minutes." };
        var command = new Command("codec", "Packs and unpacks the HD clips of a folder.") { folder, frames, rounds, scalar };
        command.SetAction(call =>
        {
            SimdLevel[] levels =
                [.. SimdSupport.Available.Where(level => level != SimdLevel.Scalar || call.GetValue(scalar)).Reverse()];
            List<Result> results =
            [
                .. Clip.HighDefinition(call.GetRequiredValue(folder), call.GetValue(frames))
                .Select(clip => Measure(clip, levels, call.GetValue(rounds))),
            ];
            if (results.Count == 0)
            {
                Console.Error.WriteLine("The folder has no clip of at least 1280x720.");
                return 2;
            }

            PrintRatios(results);
            PrintTimes(results, levels);
            return 0;
        });
        return command;
    }

    private static Result Measure(Clip clip, SimdLevel[] levels, int rounds)
    {
        var frames = clip.Frames;
        var raw = frames.Select(Flatten).ToArray();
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
        if (!all.All(i => Flatten(Unpack(i, SimdSupport.Best)).AsSpan().SequenceEqual(raw[i])))
        {
            throw new InvalidDataException($"{clip.Name} did not survive the codec");
        }

        var times = Timing.Medians(
            rounds,
            [
                () => all.ForEach(i => Lz4(i)),
                () => all.ForEach(i => raw[i].CopyTo(buffer, 0)),
                .. levels.Select(level => (Action)(() => all.ForEach(i => Pack(i, level)))),
                .. levels.Select(level => (Action)(() => all.ForEach(i => Unpack(i, level)))),
            ]);
        double Share(Func<int, int> bytes) => all.Average(bytes) / raw[0].Length;
        var scale = PixelsOf1080p / (clip.Format.Width * clip.Format.Height) / frames.Count;
        return new Result(
            clip.Name,
            [Share(Lz4), Share(i => FrameCodec.Pack(frames[i], null, buffer)), Share(i => payloads[i].Length)],
            [.. times.Select(time => time * scale)]);
    }

    private static byte[] Flatten(Frame frame)
    {
        using var bytes = new MemoryStream(frame.Format.RawBytes);
        for (var plane = 0; plane < PictureFormat.Planes; plane++)
        {
            for (var y = 0; y < frame[plane].Height; y++)
            {
                bytes.Write(frame[plane].Row(y));
            }
        }

        return bytes.GetBuffer();
    }

    private static void PrintRatios(List<Result> results)
    {
        void Summary(string name, Func<IEnumerable<double>, double> ratio) =>
            MarkdownTable.Row(
                [name, .. results[0].Shares.Select((_, i) => $"{ratio(results.Select(result => result.Shares[i])):F2}")]);

        MarkdownTable.Start("Clip", "Plain LZ4", "Self-contained", "With the previous frame");
        results.ForEach(result => MarkdownTable.Row([result.Clip, .. result.Shares.Select(share => $"{1 / share:F2}")]));
        Summary("Mean", shares => shares.Average(share => 1 / share));
        Summary("Harmonic mean", shares => 1 / shares.Average());
    }

    private static void PrintTimes(List<Result> results, SimdLevel[] levels)
    {
        double Mean(int column) => results.Average(result => result.Times[column]);
        var lz4 = Mean(0);
        MarkdownTable.Start("ms per 1080p frame", "Pack", "Unpack", "Plain LZ4 over pack", "Plain LZ4 over pack and unpack");
        MarkdownTable.Row("Plain LZ4", $"{lz4:F2}", "", "", "");
        MarkdownTable.Row("A copy of the frame", $"{Mean(1):F2}", "", "", "");
        foreach (var (i, level) in levels.Index())
        {
            var (pack, unpack) = (Mean(2 + i), Mean(2 + levels.Length + i));
            var name = level == SimdLevel.Scalar ? "Scalar twin" : $"{(int)level} bits";
            MarkdownTable.Row(name, $"{pack:F2}", $"{unpack:F2}", $"{lz4 / pack:F1}", $"{lz4 / (pack + unpack):F1}");
        }
    }

    /// <param name="Clip">The clip's name.</param>
    /// <param name="Shares">Packed size over raw size: plain LZ4, self-contained, and with the previous frame.</param>
    /// <param name="Times">Milliseconds for 1080p's pixels: LZ4, a copy, packing at each level, then unpacking at each.</param>
    private sealed record Result(string Clip, double[] Shares, double[] Times);
}
