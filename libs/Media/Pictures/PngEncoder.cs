using Framewatch.Frames;

namespace Framewatch.Media;

public static unsafe class PngEncoder
{
    /// <summary>
    /// The frame at its full size, with nothing lost but the rounding from YUV to RGB; 10-bit frames get 16 bits a
    /// sample. Like a player, it takes pictures above SD to have BT.709 colours. This is slow: keep it off the hot path.
    /// </summary>
    public static byte[] Encode(Frame frame)
    {
        FFmpegLibrary.Load();
        var format = frame.Format;
        var target = new PictureShape(format.Width, format.Height, format.BitDepth > 8 ? "rgb48be" : "rgb24", FullRange: true);
        using var options = new OptionSet().Set("pred", "up").Set("compression_level", 2);
        using var encoder = new StillEncoder("png", target, options);
        using var scaler = new Scaler("bilinear+accurate_rnd+full_chroma_int");
        scaler.Prepare(PictureShape.Of(format), target, bt709: format.Height > 576);
        scaler.Convert(frame, encoder.Canvas());
        return encoder.Encode().ToArray();
    }
}
