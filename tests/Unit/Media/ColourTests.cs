using System.Runtime.InteropServices;
using Framewatch.Analysis;
using Framewatch.Frames;
using Framewatch.Media;
using Framewatch.Protos;
using static Framewatch.UnitTests.Media.Workshop;

namespace Framewatch.UnitTests.Media;

public sealed class ColourTests : IDisposable
{
    private const string Green = "-f lavfi -i color=0x28b43c:s=96x64:d=0.04,format=rgb24";

    private readonly Workshop shop = new();

    public void Dispose() => shop.Dispose();

    [Theory]
    [InlineData("scale=out_color_matrix=bt709,format=yuv420p -colorspace bt709", "bt709")]
    [InlineData("scale=1280:720:out_color_matrix=bt709,format=yuv420p,setparams=colorspace=unknown", "bt709")]
    [InlineData("scale=1280:720:out_color_matrix=bt601,format=yuv422p -colorspace bt470bg", "bt601")]
    [InlineData("scale=out_color_matrix=bt601,format=yuv420p,setparams=colorspace=unknown", "bt601")]
    [InlineData("scale=out_color_matrix=bt2020,format=yuv420p10le -colorspace bt2020nc", "bt2020")]
    [InlineData("scale=out_color_matrix=bt709:out_range=pc,format=yuv444p -colorspace bt709 -color_range pc", "bt709")]
    [InlineData("scale=1280:720,format=bgr0", "bt601")]
    public void A_green_is_shown_as_that_green(string conversion, string colour)
    {
        using var reader = MediaReader.Open(new MediaInput(shop.Make("in.mkv", $"{Green} -vf {conversion} -c:v ffv1")));
        using var frame = reader.Read()!;

        Assert.Equal(colour, frame.Colour.For(frame.Format).ToString());
        AssertShownAsGreen(frame);
    }

    /// <summary>The samples are worked out from ITU-R BT.2087 and BT.2100.</summary>
    [Theory]
    [InlineData(ColourTransfer.Bt709)]
    [InlineData(ColourTransfer.Pq)]
    [InlineData(ColourTransfer.Hlg)]
    public void So_is_one_in_a_wide_gamut(ColourTransfer transfer)
    {
        var light = new[] { 40, 180, 60 }.Select(level => Math.Pow(level / 255.0, 2.4)).ToArray();
        double Mix(double[] of, double red, double green, double blue) => red * of[0] + green * of[1] + blue * of[2];
        double[] wide =
            [Mix(light, 0.6274, 0.3293, 0.0433), Mix(light, 0.0691, 0.9195, 0.0114), Mix(light, 0.0164, 0.088, 0.8956)];
        var signal = wide.Select(shown => SignalOf(transfer, shown, Mix(wide, 0.2627, 0.678, 0.0593))).ToArray();
        var luma = Mix(signal, 0.2627, 0.678, 0.0593);
        double[] samples = [16 + 219 * luma, 128 + 224 * (signal[2] - luma) / 1.8814, 128 + 224 * (signal[0] - luma) / 1.4746];
        using var pool = new FramePool();
        using var frame = pool.Rent(new PictureFormat(96, 64, BitDepth: 10));
        frame.Colour = new ColourSpace(ColourMatrix.Unspecified, transfer, ColourPrimaries.Bt2020);
        for (var plane = 0; plane < PictureFormat.Planes; plane++)
        {
            for (var y = 0; y < frame[plane].Height; y++)
            {
                MemoryMarshal.Cast<byte, ushort>(frame[plane].Row(y)).Fill((ushort)Math.Round(4 * samples[plane]));
            }
        }

        AssertShownAsGreen(frame);
    }

    [Theory]
    [InlineData(ColourMatrix.Bt709, ColourMatrix.Bt601, 33, 17)]
    [InlineData(ColourMatrix.Bt601, ColourMatrix.Bt709, 128, 16)]
    [InlineData(ColourMatrix.Bt2020, ColourMatrix.Bt601, 127, 1)]
    public void Any_colour_changes_its_matrix_as_the_formula_says(ColourMatrix from, ColourMatrix to, int width, int height)
    {
        using var pool = new FramePool();
        using var frame = pool.Rent(new PictureFormat(width, height, FullRange: true));
        frame.Colour = new ColourSpace(from);
        var random = new Random(width);
        var before = Enumerable.Range(0, 3).Select(plane => Enumerable.Range(0, frame[plane].Height).Select(y =>
        {
            random.NextBytes(frame[plane].Row(y));
            return frame[plane].Row(y).ToArray();
        }).ToArray()).ToArray();
        var (source, target) = (frame.Colour.LumaWeights, new ColourSpace(to).LumaWeights);

        ColourConverter.Convert(frame, to);

        for (var at = 0; at < width * height; at++)
        {
            var (y, x) = Math.DivRem(at, width);
            var red = before[0][y][x] + 2 * (1 - source.Red) * (before[2][y / 2][x / 2] - 128);
            var blue = before[0][y][x] + 2 * (1 - source.Blue) * (before[1][y / 2][x / 2] - 128);
            var green = (before[0][y][x] - source.Red * red - source.Blue * blue) / (1 - source.Red - source.Blue);
            var luma = target.Red * red + target.Blue * blue + (1 - target.Red - target.Blue) * green;
            Assert.Equal(Math.Clamp(luma, 0, 255), frame[0].Row(y)[x], 1.5);
            Assert.Equal(Math.Clamp(128 + (blue - luma) / (2 - 2 * target.Blue), 0, 255), frame[1].Row(y / 2)[x / 2], 1.5);
            Assert.Equal(Math.Clamp(128 + (red - luma) / (2 - 2 * target.Red), 0, 255), frame[2].Row(y / 2)[x / 2], 1.5);
        }
    }

    [Theory]
    [InlineData(ColourTransfer.Pq, 10, false)]
    [InlineData(ColourTransfer.Pq, 10, true)]
    [InlineData(ColourTransfer.Hlg, 10, false)]
    [InlineData(ColourTransfer.Hlg, 8, false)]
    public async Task A_picture_carried_as_hdr_measures_as_it_did(ColourTransfer transfer, int depth, bool fullRange)
    {
        using var reader = MediaReader.Open(new MediaInput(shop.Make("sdr.y4m", $"{Picture(0.04, "320x180")} -vf hue=s=0")));
        using var sdr = reader.Read()!;
        using var pool = new FramePool();
        using var hdr = pool.Rent(sdr.Format with { BitDepth = depth, FullRange = fullRange });
        hdr.Colour = new ColourSpace(ColourMatrix.Bt2020, transfer);
        for (var plane = 0; plane < PictureFormat.Planes; plane++)
        {
            for (var at = 0; at < sdr[plane].Width * sdr[plane].Height; at++)
            {
                var (y, x) = Math.DivRem(at, sdr[plane].Width);
                var light = Math.Pow(Math.Max(1e-6, (sdr[plane].Row(y)[x] - 16) / 219.0), 2.4);
                var signal = SignalOf(transfer, light, light);
                var level = plane > 0 ? 128 : fullRange ? 255.75 * signal : 16 + 219 * signal;
                BitConverter.GetBytes((ushort)Math.Round(level * (1 << (depth - 8)))).AsSpan(0, hdr.Format.BytesPerSample)
                    .CopyTo(hdr[plane].Row(y)[(x * hdr.Format.BytesPerSample)..]);
            }
        }

        var (expected, found) = (await MeasureAsync(sdr), await MeasureAsync(hdr));

        Assert.InRange(found["contrast"]!.Value / expected["contrast"]!.Value, 0.95, 1.02);
        Assert.Equal(expected["exposure"]!.Value, found["exposure"]!.Value, 6.0);
    }

    [Fact]
    public void The_facts_of_a_broadcast_reach_the_other_end_of_the_link()
    {
        var tags = "-colorspace bt2020nc -color_trc arib-std-b67 -color_primaries bt2020";
        var bytes = shop.Bytes(
            "in.ts",
            $"{Picture(1, "320x180")} {Tone(1)} -vf setparams=colorspace=bt2020nc:color_trc=arib-std-b67:color_primaries=bt2020 "
            + $"{Mpeg2} {tags} -c:a mp2 -output_ts_offset 100 -muxdelay 0");
        var hole = Enumerable.Range(bytes.Length / 188 / 2, 100).First(packet => Enumerable.Range(packet - 1, 4)
            .All(near => bytes.AsSpan(near * 188) is [_, 0x01, 0x00, ..]));
        var cut = shop.Write("cut.ts", [.. bytes[..(hole * 188)], .. bytes[((hole + 2) * 188)..]]);
        using var reader = MediaReader.Open(new MediaInput(cut));
        using var pool = new FramePool();
        var damaged = 0;

        while (reader.Read() is { } next)
        {
            using var sent = next;
            using var frame = pool.Rent(sent.Format);
            var message = Wire.ToMessage(sent, default, DateTimeOffset.UnixEpoch);
            Wire.Describe(frame, message);

            Assert.Equal(new ColourSpace(ColourMatrix.Bt2020, ColourTransfer.Hlg, ColourPrimaries.Bt2020), frame.Colour);
            Assert.Equal(100 + 0.04 * frame.Number, frame.SourceTime!.Value.TotalSeconds, 0.001);
            Assert.Equal(frame.SourceTime.Value.TotalSeconds, frame.Sound!.SourceTime!.Value.TotalSeconds, 0.001);
            damaged += frame.HasDecoderErrors ? 1 : 0;

            // As from a node of 0.3.0, or out of its spool.
            message.Facts = null;
            Wire.Describe(frame, message);
            Assert.Equal((ColourSpace.Unspecified, null, null), (frame.Colour, frame.SourceTime, frame.Sound.SourceTime));
        }

        Assert.Equal(1, damaged);
    }

    /// <summary>For light in units of a white of 203 cd/m², on a screen of 1000 cd/m².</summary>
    private static double SignalOf(ColourTransfer transfer, double light, double luminance)
    {
        var power = Math.Pow(light * 0.0203, 2610 / 16384.0);
        var scene = light * 0.203 * Math.Pow(luminance * 0.203, -0.2 / 1.2);
        return transfer switch
        {
            ColourTransfer.Pq => Math.Pow((3424 + 2413 * 32 * power) / (4096 + 2392 * 32 * power), 2523 / 32.0),
            ColourTransfer.Hlg when scene <= 1 / 12.0 => Math.Sqrt(3 * scene),
            ColourTransfer.Hlg => 0.178833 * Math.Log(12 * scene - 0.284669) + 0.559911,
            _ => Math.Pow(light, 1 / 2.4),
        };
    }

    private static async Task<FrameResult> MeasureAsync(Frame frame)
    {
        using var pool = new StripePool(1);
        await using var analyzer = new ChannelAnalyzer(pool, new AnalysisOptions());
        return await analyzer.AnalyzeAsync(frame);
    }

    private void AssertShownAsGreen(Frame frame)
    {
        using var encoder = new PreviewEncoder();
        using var scaler = new FrameScaler();
        using var small = scaler.Scale(frame, 48, 32);
        shop.Write("fine.jpg", encoder.Encode(frame, 48, 32, quality: 90));
        shop.Write("small.jpg", encoder.Encode(small, 48, 32, quality: 45));
        shop.Write("full.png", PngEncoder.Encode(frame));
        var pixels = shop.Bytes(
            "all.rgb",
            "-i fine.jpg -i small.jpg -i full.png -filter_complex " + string.Concat(Enumerable.Range(0, 3).Select(index =>
                $"[{index}]scale=flags=accurate_rnd+full_chroma_int,format=rgb24,crop=1:1[p{index}];")) + "[p0][p1][p2]hstack=3");

        // In a wide gamut, a level of chroma is several levels of this green's faint red.
        var tolerance = frame.Colour.IsHdr || frame.Colour.Primaries == ColourPrimaries.Bt2020 ? 9 : 3;
        int[] green = [40, 180, 60];
        Assert.True(
            pixels.Length == 9 && pixels.Select((level, at) => Math.Abs(level - green[at % 3])).Max() <= tolerance,
            string.Join(' ', pixels));
    }
}
