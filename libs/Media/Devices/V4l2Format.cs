namespace Framewatch.Media;

/// <summary>What a Video4Linux driver says of its pictures. The numbers are those of <c>linux/videodev2.h</c>.</summary>
internal readonly record struct V4l2Format(
    int Width, int Height, int PixelFormat, int Field, int ColourSpace, int Encoding, int Quantization, int Transfer)
{
    private const int Smpte240 = 2, Rec709 = 3, Jpeg = 7, Bt2020 = 10;
    private const int FullRange = 1;
    private const int Smpte2084 = 7;
    private const int Interlaced = 4, TopFirst = 8, BottomFirst = 9;

    /// <summary>Such pictures describe themselves.</summary>
    public bool IsCompressed =>
        System.Text.Encoding.ASCII.GetString(BitConverter.GetBytes(PixelFormat)) is "MJPG" or "JPEG" or "H264" or "HEVC";

    /// <summary>FFmpeg's v4l2 input passes none of this on, so its decoder is told.</summary>
    public Dictionary<string, string> DecoderOptions() => new()
    {
        ["colorspace"] = (Encoding, ColourSpace) switch
        {
            (0, 0) => "unknown",
            (2 or 4, _) or (0, Rec709) => "bt709",
            (6 or 7, _) or (0, Bt2020) => "bt2020nc",
            (8, _) or (0, Smpte240) => "smpte240m",
            _ => "smpte170m",
        },
        ["color_range"] = Quantization == FullRange || (Quantization == 0 && ColourSpace == Jpeg) ? "pc" : "tv",
        ["color_primaries"] = ColourSpace == Bt2020 ? "bt2020" : "unknown",
        ["color_trc"] = Transfer == Smpte2084 ? "smpte2084" : "unknown",
        ["field_order"] = Field switch
        {
            // Of the television standards, only NTSC sends its bottom field first.
            BottomFirst => "bb",
            Interlaced when Height is 480 or 486 => "bb",
            Interlaced or TopFirst => "tt",
            _ => "progressive",
        },
    };
}
