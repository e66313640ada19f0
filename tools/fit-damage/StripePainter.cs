using Framewatch.Frames;

namespace Framewatch.FitDamage;

/// <summary>
/// Paints what hardware decoders show for lost slices and FFmpeg does not: rows repeated, displaced or left blank.
/// </summary>
internal static class StripePainter
{
    public static void Paint(Clip clip, double period, Random random)
    {
        var (width, height) = (clip.Format.Width, clip.Format.Height);
        for (var stripes = random.Next(3, 9); stripes > 0; stripes--)
        {
            var (first, rows) = (random.Next(1, (int)(height / period) - 5), random.Next(1, 5));
            int top = (int)Math.Round(first * period) & ~1, bottom = (int)Math.Round((first + rows) * period) & ~1;
            var left = random.Chance(0.5) ? 0 : random.Next(width * 3 / 4) & ~15;
            var (kind, shift) = (random.Next(5), random.Next(8, width / 3) & ~1);
            byte[] colour = random.Pick<byte[]>([[0, 0, 0], [16, 128, 128], [128, 128, 128]]);
            foreach (var frame in clip.Frames.Skip(random.Next(1, clip.Frames.Count)).Take(random.Next(1, 12)))
            {
                for (var plane = 0; plane < PictureFormat.Planes; plane++)
                {
                    var scale = plane == 0 ? 1 : 2;
                    for (var y = top / scale; y < bottom / scale; y++)
                    {
                        var row = frame[plane].Row(y);
                        byte[] painted = kind switch
                        {
                            0 => [.. Enumerable.Repeat(colour[plane], row.Length)],
                            1 or 2 => [.. frame[plane].Row(y - 1)],
                            _ => [.. row[(shift / scale)..], .. row[..(shift / scale)]],
                        };
                        painted.AsSpan(left / scale).CopyTo(row[(left / scale)..]);
                    }
                }
            }
        }
    }
}
