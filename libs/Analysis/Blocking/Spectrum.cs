using System.Numerics;
using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>The magnitude spectra of two real signals from one complex Fourier transform. Its size is a power of two.</summary>
internal sealed unsafe class Spectrum
{
    private readonly float* real;
    private readonly float* imaginary;
    private readonly float* cosines;
    private readonly float* sines;
    private readonly int[] reversed;

    public Spectrum(Buffers buffers, int size)
    {
        Size = size;
        real = buffers.Add<float>(size);
        imaginary = buffers.Add<float>(size);
        cosines = buffers.Add<float>(size);
        sines = buffers.Add<float>(size);
        reversed = new int[size];
        for (var i = 1; i < size; i++)
        {
            // The turns of the round with a given half-length start at that index.
            var half = 1 << BitOperations.Log2((uint)i);
            var (sine, cosine) = Math.SinCos(-Math.PI * (i - half) / half);
            (cosines[i], sines[i]) = ((float)cosine, (float)sine);
            reversed[i] = reversed[i / 2] / 2 + (i & 1) * size / 2;
        }
    }

    public int Size { get; }

    /// <summary>
    /// Replaces each signal, padded with zeros to the size, by its magnitudes from frequency 0 to half the size.
    /// </summary>
    [MethodImpl(Kernel.Hot)]
    public void Transform(Span<float> first, Span<float> second)
    {
        first.CopyTo(new Span<float>(real, Size));
        second.CopyTo(new Span<float>(imaginary, Size));
        for (var half = Size / 2; half >= 1; half /= 2)
        {
            Round(half);
        }

        for (var k = 0; k <= Size / 2; k++)
        {
            int here = reversed[k], mirror = reversed[(Size - k) & (Size - 1)];
            float a = real[here], b = imaginary[here], c = real[mirror], d = imaginary[mirror];
            first[k] = MathF.Sqrt((a + c) * (a + c) + (b - d) * (b - d)) / 2;
            second[k] = MathF.Sqrt((a - c) * (a - c) + (b + d) * (b + d)) / 2;
        }
    }

    // Each element sees the same operations in the same order in both loops, so the vector's width changes no result.
    [MethodImpl(Kernel.Hot)]
    private void Round(int half)
    {
        float* cos = cosines + half, sin = sines + half;
        for (float* re = real, im = imaginary, end = real + Size; re < end; re += 2 * half, im += 2 * half)
        {
            var i = 0;
            for (; i + Vector<float>.Count <= half; i += Vector<float>.Count)
            {
                Vector<float> a = Vector.Load(re + i), b = Vector.Load(im + i), c = Vector.Load(re + half + i),
                    d = Vector.Load(im + half + i);
                (a + c).Store(re + i);
                (b + d).Store(im + i);
                ((a - c) * Vector.Load(cos + i) - (b - d) * Vector.Load(sin + i)).Store(re + half + i);
                ((a - c) * Vector.Load(sin + i) + (b - d) * Vector.Load(cos + i)).Store(im + half + i);
            }

            for (; i < half; i++)
            {
                float a = re[i], b = im[i], c = re[half + i], d = im[half + i];
                re[i] = a + c;
                im[i] = b + d;
                re[half + i] = (a - c) * cos[i] - (b - d) * sin[i];
                im[half + i] = (a - c) * sin[i] + (b - d) * cos[i];
            }
        }
    }
}
