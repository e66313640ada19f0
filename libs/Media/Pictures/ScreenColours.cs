using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;
using Framewatch.Frames;

namespace Framewatch.Media;

/// <summary>Takes red, green and blue of HDR, or of a wide gamut, to those of an ordinary screen: SDR and BT.709.</summary>
internal sealed class ScreenColours
{
    private const int Steps = 4095;

    /// <summary>More light than this, in units of white, is shown as the peak.</summary>
    private const float MostLight = 5;

    private static readonly ConcurrentDictionary<(ColourTransfer, ColourPrimaries), ScreenColours> Made = new();
    private static readonly Vector3 Bt2020Luminance = new(0.2627f, 0.6780f, 0.0593f);

    private readonly float[] light;

    // These two are indexed by a square root, since the eye is keenest in the dark.
    private readonly float[] signal;
    private readonly float[]? hlgGain;

    // What each of the source's primaries is in BT.709.
    private readonly (Vector3 Red, Vector3 Green, Vector3 Blue) gamut;

    private ScreenColours((ColourTransfer Transfer, ColourPrimaries Primaries) source)
    {
        light = Table(step => ToneMap.ToLight(source.Transfer, step));
        signal = Table(step => ToneMap.ToSdr(source.Transfer, step * step * MostLight));
        hlgGain = source.Transfer == ColourTransfer.Hlg ? Table(step => ToneMap.HlgGain(step * step)) : null;
        gamut = source.Primaries switch
        {
            ColourPrimaries.Bt2020 =>
                (new(1.6605f, -0.1246f, -0.0182f), new(-0.5876f, 1.1329f, -0.1006f), new(-0.0728f, -0.0083f, 1.1187f)),
            ColourPrimaries.DisplayP3 => (new(1.2249f, -0.0421f, -0.0196f), new(-0.2249f, 1.0421f, -0.0786f), new(0, 0, 1.0983f)),
            _ => (Vector3.UnitX, Vector3.UnitY, Vector3.UnitZ),
        };
        Greys = [.. Enumerable.Range(0, 256).Select(level => (byte)(0.5 + 255 * Show(new Vector3(level / 255f)).Y))];
    }

    /// <summary>What becomes of each 8-bit full-range grey.</summary>
    public byte[] Greys { get; }

    /// <summary>Null where a screen shows the colours as they are.</summary>
    public static ScreenColours? For(ColourSpace colour) =>
        colour.IsHdr || colour.Primaries is ColourPrimaries.Bt2020 or ColourPrimaries.DisplayP3
            ? Made.GetOrAdd((colour.IsHdr ? colour.Transfer : default, colour.Primaries), source => new ScreenColours(source))
            : null;

    /// <summary>Both are signals from 0 to 1. Colours that the screen lacks are clipped.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector3 Show(Vector3 rgb)
    {
        rgb = Look(light, rgb);
        if (hlgGain is not null)
        {
            rgb *= hlgGain[Math.Min(Steps, (int)(MathF.Sqrt(Vector3.Dot(rgb, Bt2020Luminance)) * Steps + 0.5f))];
        }

        rgb = rgb.X * gamut.Red + rgb.Y * gamut.Green + rgb.Z * gamut.Blue;
        return Look(signal, Vector3.SquareRoot(Vector3.MaxNative(rgb, Vector3.Zero) * (1 / MostLight)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector3 Look(float[] table, Vector3 values)
    {
        var at = Vector3.ClampNative(values, Vector3.Zero, Vector3.One) * Steps + new Vector3(0.5f);
        var red = Whole(at.X);
        var green = Whole(at.Y);
        var blue = Whole(at.Z);
        return new Vector3(table[red], table[green], table[blue]);

        static int Whole(float value) => float.ConvertToIntegerNative<int>(value);
    }

    private static float[] Table(Func<double, double> curve) =>
        [.. Enumerable.Range(0, Steps + 1).Select(step => (float)curve((double)step / Steps))];
}
