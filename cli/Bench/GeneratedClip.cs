using System.Runtime.CompilerServices;
using Framewatch.Frames;
using Framewatch.Media;

namespace Framewatch.Cli;

/// <summary>
/// Footage for a machine that has none: a wall of one of the demo's landscapes at different moments, so that it has full
/// detail at 1080 lines, coded and decoded as a broadcast would be.
/// </summary>
internal static class GeneratedClip
{
    private const int Across = 3;
    private const int Kbps = 15_000;

    public static LoadedClip Make(int count)
    {
        var format = new PictureFormat(Across * Scene.Width, Across * Scene.Height);
        var clip = new LoadedClip("a painted landscape");
        var scene = Scenes.Alps();
        var pixels = new byte[Scene.Width * Scene.Height * 4];
        using var pool = new FramePool();
        using var coding = new RoundTrip(new TrialEncoding("mpeg2", format.Width, format.Height, Scene.Rate, Kbps));
        for (var number = 0; number < count; number++)
        {
            using var frame = pool.Rent(format);
            for (var tile = 0; tile < Across * Across; tile++)
            {
                scene.Draw((number + tile * Scene.Frames / (Across * Across)) % Scene.Frames, pixels);
                Paste(pixels, frame, tile % Across * Scene.Width, tile / Across * Scene.Height);
            }

            coding.Send(frame, decoded => clip.Add(decoded, format));
        }

        coding.Send(null, decoded => clip.Add(decoded, format));
        return clip;
    }

    /// <summary>From blue, green, red and a spare byte, by the integer form of BT.601.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Paste(byte[] pixels, Frame frame, int left, int top)
    {
        for (int y = 0, at = 0; y < Scene.Height; y++)
        {
            var luma = frame[0].Row(top + y)[left..];
            var u = frame[1].Row((top + y) / 2)[(left / 2)..];
            var v = frame[2].Row((top + y) / 2)[(left / 2)..];
            for (var x = 0; x < Scene.Width; x++, at += 4)
            {
                int blue = pixels[at], green = pixels[at + 1], red = pixels[at + 2];
                luma[x] = (byte)(16 + ((66 * red + 129 * green + 25 * blue + 128) >> 8));
                u[x / 2] = (byte)(128 + ((112 * blue - 38 * red - 74 * green + 128) >> 8));
                v[x / 2] = (byte)(128 + ((112 * red - 94 * green - 18 * blue + 128) >> 8));
            }
        }
    }
}
