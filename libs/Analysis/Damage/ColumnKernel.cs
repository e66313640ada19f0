using System.Runtime.CompilerServices;

namespace Framewatch.Analysis;

/// <summary>
/// Looks at a site column by column, which shows the vertical seams between lost blocks. Each profile has a word for each
/// column of the window, on the scale of a sum over eight rows. For the eight rows above the site, and then for the eight
/// below: the step from the column to the left, the same in the previous picture, half the change of that step, the change
/// of the pixels, and their level. Then the signed step across the site, now and before, first between its two rows and
/// then between the two bands.
/// </summary>
internal readonly unsafe struct ColumnKernel(byte* now, byte* then, nint down, short* profiles) : IKernel
{
    public const int Profiles = 2 * PerBand + 4;
    public const int Columns = Region.WindowWidth;

    private const int PerBand = 5;
    private const int Rows = 8;

    [MethodImpl(Kernel.Hot)]
    public void Scalar()
    {
        for (var x = 0; x < Columns; x++)
        {
            var target = profiles + x;
            int bandStep = 0, previousBandStep = 0;
            for (var band = 0; band < 2; band++, target += PerBand * Columns)
            {
                int step = 0, previousStep = 0, stepChange = 0, change = 0, level = 0, previousLevel = 0;
                for (var row = (band - 1) * Rows; row < band * Rows; row++)
                {
                    byte* a = now + row * down + x, b = then + row * down + x;
                    step += Math.Abs(a[0] - a[-1]);
                    previousStep += Math.Abs(b[0] - b[-1]);
                    stepChange += Math.Abs(a[0] - a[-1] - (b[0] - b[-1]));
                    change += Math.Abs(a[0] - b[0]);
                    level += a[0];
                    previousLevel += b[0];
                }

                target[0] = (short)step;
                target[Columns] = (short)previousStep;
                target[2 * Columns] = (short)(stepChange >> 1);
                target[3 * Columns] = (short)change;
                target[4 * Columns] = (short)level;
                bandStep = level - bandStep;
                previousBandStep = previousLevel - previousBandStep;
            }

            target[0] = (short)((now[x] - now[x - down]) * Rows);
            target[Columns] = (short)((then[x] - then[x - down]) * Rows);
            target[2 * Columns] = (short)bandStep;
            target[3 * Columns] = (short)previousBandStep;
        }
    }

    [MethodImpl(Kernel.Hot)]
    public void Vector<S, V>()
        where S : struct, ISimd<V>
        where V : unmanaged
    {
        for (var x = 0; x < Columns; x += S.Size / 2)
        {
            var target = profiles + x;
            byte* a = now + x - Rows * down, b = then + x - Rows * down;
            V bandStep = default, previousBandStep = default;
            for (var band = 0; band < 2; band++, target += PerBand * Columns)
            {
                V step = default, previousStep = default, stepChange = default;
                V change = default, level = default, previousLevel = default;
                for (var row = 0; row < Rows; row++, a += down, b += down)
                {
                    V here = S.LoadWidened(a), before = S.LoadWidened(b);
                    V rise = S.Sub16(here, S.LoadWidened(a - 1)), previousRise = S.Sub16(before, S.LoadWidened(b - 1));
                    step = S.Add16(step, S.Abs16(rise));
                    previousStep = S.Add16(previousStep, S.Abs16(previousRise));
                    stepChange = S.Add16(stepChange, S.Abs16(S.Sub16(rise, previousRise)));
                    change = S.Add16(change, S.Abs16(S.Sub16(here, before)));
                    level = S.Add16(level, here);
                    previousLevel = S.Add16(previousLevel, before);
                }

                S.Store(target, step);
                S.Store(target + Columns, previousStep);
                S.Store(target + 2 * Columns, S.ShiftRight16(stepChange, 1));
                S.Store(target + 3 * Columns, change);
                S.Store(target + 4 * Columns, level);
                bandStep = S.Sub16(level, bandStep);
                previousBandStep = S.Sub16(previousLevel, previousBandStep);
            }

            S.Store(target, S.ShiftLeft16(S.Sub16(S.LoadWidened(now + x), S.LoadWidened(now + x - down)), 3));
            S.Store(target + Columns, S.ShiftLeft16(S.Sub16(S.LoadWidened(then + x), S.LoadWidened(then + x - down)), 3));
            S.Store(target + 2 * Columns, bandStep);
            S.Store(target + 3 * Columns, previousBandStep);
        }
    }
}
