using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Framewatch.Frames;
using Plane = Framewatch.Frames.Plane;

namespace Framewatch.Media;

/// <summary>Gives a copy for viewing, which is 8-bit full-range 4:2:0, the colours that its viewer will assume.</summary>
public static unsafe class ColourConverter
{
    /// <summary>Weights are in 128ths, which keeps their sums within 16 bits and the result within a level.</summary>
    private const int WeightBits = 7;

    /// <summary>Changes a frame from a <see cref="FrameScaler"/>, in place, to SDR with this matrix.</summary>
    public static void Convert(Frame copy, ColourMatrix matrix)
    {
        var (from, to) = (copy.Colour.For(copy.Format), new ColourSpace(matrix));
        if (copy.Format is not { Chroma: ChromaLayout.Yuv420, BitDepth: 8, FullRange: true })
        {
            throw new ArgumentException($"The frame is {copy.Format}, and no copy for viewing.", nameof(copy));
        }

        if (ScreenColours.For(from) is { } screen)
        {
            ThroughRgb(copy[0], copy[1], copy[2], ToRgb(from), screen, ToYuv(to));
        }
        else if (from.LumaWeights != to.LumaWeights)
        {
            ChangeMatrix(copy[0], copy[1], copy[2], ToRgb(from) * ToYuv(to));
        }

        copy.Colour = to;
    }

    /// <summary>For a row of Y, U and V, with no colour at a U and V of 0.</summary>
    private static Matrix4x4 ToRgb(ColourSpace colour)
    {
        var (red, blue) = ((float)colour.LumaWeights.Red, (float)colour.LumaWeights.Blue);
        var green = 1 - red - blue;
        var redFromV = 2 * (1 - red);
        var blueFromU = 2 * (1 - blue);
        return new Matrix4x4(
            1, 1, 1, 0,
            0, -blueFromU * blue / green, blueFromU, 0,
            redFromV, -redFromV * red / green, 0, 0,
            0, 0, 0, 1);
    }

    private static Matrix4x4 ToYuv(ColourSpace colour)
    {
        Matrix4x4.Invert(ToRgb(colour), out var inverse);
        return inverse;
    }

    /// <summary>Greys are alike in every matrix, so each plane changes only by a mix of U and V.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ChangeMatrix(Plane luma, Plane u, Plane v, Matrix4x4 change)
    {
        var (lumaFromU, lumaFromV) = (Weight(change.M21), Weight(change.M31));
        var (uFromU, uFromV) = (Weight(change.M22 - 1), Weight(change.M32));
        var (vFromU, vFromV) = (Weight(change.M23), Weight(change.M33 - 1));
        Vector128<short> neutral = Vector128.Create((short)128), half = Vector128.Create((short)(1 << (WeightBits - 1)));
        for (var y = 0; y < u.Height; y++)
        {
            // A frame's rows have room for a whole last vector.
            for (var x = 0; x < u.Width; x += 8)
            {
                byte* atU = u.Data + y * u.Stride + x, atV = v.Data + y * v.Stride + x;
                Vector128<short> blue = Load(atU) - neutral, red = Load(atV) - neutral;
                Add(atU, (blue * uFromU + red * uFromV + half) >> WeightBits);
                Add(atV, (blue * vFromU + red * vFromV + half) >> WeightBits);
                var lift = (blue * lumaFromU + red * lumaFromV + half) >> WeightBits;
                var left = Vector128.Shuffle(lift, Vector128.Create((short)0, 0, 1, 1, 2, 2, 3, 3));
                var right = Vector128.Shuffle(lift, Vector128.Create((short)4, 4, 5, 5, 6, 6, 7, 7));
                for (var row = 2 * y; row < Math.Min(2 * y + 2, luma.Height); row++)
                {
                    Add(luma.Data + row * luma.Stride + 2 * x, left);
                    Add(luma.Data + row * luma.Stride + 2 * x + 8, right);
                }
            }
        }

        static Vector128<short> Weight(float share) => Vector128.Create((short)MathF.Round(share * (1 << WeightBits)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<short> Load(byte* samples) => Simd128.LoadWidened(samples).AsInt16();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(byte* samples, Vector128<short> change) => Simd128.StoreNarrowed(
        samples, Vector128.Clamp(Load(samples) + change, Vector128<short>.Zero, Vector128.Create((short)255)).AsByte());

    /// <summary>
    /// The curves are costly, so the colour is converted once for each 2x2 pixels. Each pixel's luma is then mapped as a grey,
    /// and shifted by as much as their mean was.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ThroughRgb(Plane luma, Plane u, Plane v, Matrix4x4 toRgb, ScreenColours screen, Matrix4x4 toYuv)
    {
        var greys = screen.Greys;
        toRgb *= 1 / 255f;
        toYuv *= 255;
        for (var y = 0; y < u.Height; y++)
        {
            byte* rowU = u.Data + y * u.Stride, rowV = v.Data + y * v.Stride;
            byte* upper = luma.Data + 2 * y * luma.Stride, lower = upper + (2 * y + 1 < luma.Height ? luma.Stride : 0);
            for (var x = 0; x < u.Width; x++)
            {
                var (left, right) = (2 * x, Math.Min(2 * x + 1, luma.Width - 1));
                int a = upper[left], b = upper[right], c = lower[left], d = lower[right];
                var mean = (a + b + c + d + 2) / 4;
                var rgb = screen.Show(Vector3.TransformNormal(new Vector3(mean, rowU[x] - 128, rowV[x] - 128), toRgb));
                var shown = Vector3.TransformNormal(rgb, toYuv) + new Vector3(0.5f, 128.5f, 128.5f);
                var lift = float.ConvertToIntegerNative<int>(shown.X) - greys[mean];
                upper[left] = Clip(greys[a] + lift);
                upper[right] = Clip(greys[b] + lift);
                lower[left] = Clip(greys[c] + lift);
                lower[right] = Clip(greys[d] + lift);
                rowU[x] = Clip(float.ConvertToIntegerNative<int>(shown.Y));
                rowV[x] = Clip(float.ConvertToIntegerNative<int>(shown.Z));
            }
        }

        // As unsigned, a negative value is above 255 too. Its complement's sign then gives 0, and a large value's gives 255.
        static byte Clip(int value) => (byte)((uint)value > 255 ? ~value >> 31 : value);
    }
}
