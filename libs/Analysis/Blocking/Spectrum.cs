using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Framewatch.Analysis;

/// <summary>
/// The magnitude spectra of two real signals from one complex Fourier transform. Its size is a power of two, from 128 on.
/// Every element sees the same operations in the same order at any vector width, so the width changes no result.
/// </summary>
internal sealed unsafe class Spectrum
{
    // The last rounds work within groups shorter than a vector. The groups are transposed for those.
    private const int Group = 8;

    private readonly float* real;
    private readonly float* imaginary;
    private readonly float* cosines;
    private readonly float* sines;
    private readonly int[] places;

    public Spectrum(Buffers buffers, int size)
    {
        Size = size;
        real = buffers.Add<float>(size);
        imaginary = buffers.Add<float>(size);
        cosines = buffers.Add<float>(size);
        sines = buffers.Add<float>(size);
        var reversed = new int[size];
        places = new int[size];
        for (var i = 1; i < size; i++)
        {
            // The twiddle factors of the round with a given half-length start at that index.
            var half = 1 << BitOperations.Log2((uint)i);
            var (sine, cosine) = Math.SinCos(-Math.PI * (i - half) / half);
            cosines[i] = (float)cosine;
            sines[i] = (float)sine;

            // The transform leaves frequency i at its bit-reversed index, which the transposition then moves.
            reversed[i] = reversed[i / 2] / 2 + (i & 1) * size / 2;
            places[i] = reversed[i] % Group * (size / Group) + reversed[i] / Group;
        }
    }

    public int Size { get; }

    /// <summary>
    /// Replaces each signal, padded with zeros to the size, by its magnitudes from frequency 0 to half the size.
    /// </summary>
    [MethodImpl(Kernel.Hot)]
    public void Transform(Span<float> first, Span<float> second)
    {
        fixed (float* x = first[..Size], y = second[..Size])
        {
            for (var half = Size / 2; half >= Group; half /= 2)
            {
                LongRound(x, y, half);
            }

            Transpose(x, real);
            Transpose(y, imaginary);
            for (var half = Group / 2; half >= 1; half /= 2)
            {
                ShortRound(half);
            }

            float* re = real, im = imaginary;
            for (int k = 0, size = Size; k <= size / 2; k++)
            {
                // The size is a power of two, so the mask wraps frequency "size" to 0.
                int here = places[k], mirror = places[(size - k) & (size - 1)];
                float a = re[here], b = im[here], c = re[mirror], d = im[mirror];
                x[k] = (a + c) * (a + c) + (b - d) * (b - d);
                y[k] = (a - c) * (a - c) + (b + d) * (b + d);
            }

            for (var k = 0; k <= Size / 2; k += Vector128<float>.Count)
            {
                (Vector128.Sqrt(Vector128.Load(x + k)) * 0.5f).Store(x + k);
                (Vector128.Sqrt(Vector128.Load(y + k)) * 0.5f).Store(y + k);
            }
        }
    }

    [MethodImpl(Kernel.Inline)]
    private static void Butterfly(float* re, float* im, nint apart, Vector256<float> cos, Vector256<float> sin)
    {
        Vector256<float> a = Vector256.Load(re), b = Vector256.Load(im);
        Vector256<float> c = Vector256.Load(re + apart), d = Vector256.Load(im + apart);
        (a + c).Store(re);
        (b + d).Store(im);
        ((a - c) * cos - (b - d) * sin).Store(re + apart);
        ((a - c) * sin + (b - d) * cos).Store(im + apart);
    }

    [MethodImpl(Kernel.Hot)]
    private void LongRound(float* re, float* im, nint half)
    {
        float* cos = cosines + half, sin = sines + half;
        for (var end = re + Size; re < end; re += 2 * half, im += 2 * half)
        {
            for (nint i = 0; i < half; i += Vector256<float>.Count)
            {
                Butterfly(re + i, im + i, half, Vector256.Load(cos + i), Vector256.Load(sin + i));
            }
        }
    }

    [MethodImpl(Kernel.Hot)]
    private void Transpose(float* from, float* to)
    {
        nint groups = Size / Group;
        for (var end = to + groups; to < end; to++)
        {
            for (var place = to; place < to + Group * groups; place += 4 * groups, from += 4)
            {
                place[0] = from[0];
                place[groups] = from[1];
                place[2 * groups] = from[2];
                place[3 * groups] = from[3];
            }
        }
    }

    [MethodImpl(Kernel.Hot)]
    private void ShortRound(int half)
    {
        nint groups = Size / Group;
        for (var row = 0; row < Group; row++)
        {
            Vector256<float> cos = Vector256.Create(cosines[half + row % half]), sin = Vector256.Create(sines[half + row % half]);
            float* re = real + row * groups, im = imaginary + row * groups;
            for (nint i = 0; (row & half) == 0 && i < groups; i += Vector256<float>.Count)
            {
                Butterfly(re + i, im + i, half * groups, cos, sin);
            }
        }
    }
}
