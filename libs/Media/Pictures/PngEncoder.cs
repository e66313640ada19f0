using System.Buffers.Binary;
using System.Numerics;
using FFmpeg.AutoGen;
using Framewatch.Frames;

namespace Framewatch.Media;

public static unsafe class PngEncoder
{
    /// <summary>
    /// The frame at its full size, with nothing lost but the rounding from YUV to RGB; 10-bit frames get 16 bits a
    /// sample. HDR and wide gamuts are taken to what an ordinary screen shows. This is slow: keep it off the hot path.
    /// </summary>
    public static byte[] Encode(Frame frame)
    {
        FFmpegLibrary.Load();
        var (format, colour) = (frame.Format, frame.Colour.For(frame.Format));
        var screen = ScreenColours.For(colour);
        var pixels = format.BitDepth > 8 || screen is not null ? "rgb48be" : "rgb24";
        var target = new PictureShape(format.Width, format.Height, pixels, FullRange: true);
        using var options = new OptionSet().Set("pred", "up").Set("compression_level", 2);
        using var encoder = new StillEncoder("png", target, options);

        // From FFmpeg 8 on, bilinear chroma gives wrong colours in 16 bits.
        using var scaler = new Scaler($"{(pixels == "rgb24" ? "bilinear" : "bicubic")}+accurate_rnd+full_chroma_int");
        var canvas = encoder.Canvas();
        scaler.Prepare(PictureShape.Of(format), target, colour.Matrix);
        scaler.Convert(frame, canvas);
        if (screen is not null)
        {
            Show(canvas, screen);
        }

        return encoder.Encode().ToArray();
    }

    private static void Show(AVFrame* picture, ScreenColours screen)
    {
        for (var y = 0; y < picture->height; y++)
        {
            var row = new Span<ushort>(picture->data[0] + y * picture->linesize[0], 3 * picture->width);
            BinaryPrimitives.ReverseEndianness(row, row);
            for (var at = 0; at < row.Length; at += 3)
            {
                var shown = screen.Show(new Vector3(row[at], row[at + 1], row[at + 2]) / ushort.MaxValue) * ushort.MaxValue;
                row[at] = (ushort)shown.X;
                row[at + 1] = (ushort)shown.Y;
                row[at + 2] = (ushort)shown.Z;
            }

            BinaryPrimitives.ReverseEndianness(row, row);
        }
    }
}
