namespace Framewatch.Server.Features;

/// <summary>A colour as full-range BT.709 samples.</summary>
internal readonly record struct YuvColour(byte Y, byte U, byte V)
{
    /// <param name="rgb">0xRRGGBB.</param>
    public static YuvColour Of(int rgb)
    {
        var red = rgb >> 16;
        var green = (rgb >> 8) & 255;
        var blue = rgb & 255;
        var luma = (0.2126 * red) + (0.7152 * green) + (0.0722 * blue);
        return new YuvColour(
            (byte)(luma + 0.5), (byte)(128.5 + ((blue - luma) / 1.8556)), (byte)(128.5 + ((red - luma) / 1.5748)));
    }
}
