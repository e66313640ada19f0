using Framewatch.Analysis;
using Framewatch.Frames;
using static Framewatch.UnitTests.Analysis.Measuring;

namespace Framewatch.UnitTests.Analysis;

public sealed class PublishedMeasureTests
{
    [Theory]
    [InlineData(0, 1.00)]
    [InlineData(1, 1.06)]
    [InlineData(2, 1.23)]
    [InlineData(3, 1.43)]
    [InlineData(5, 1.72)]
    public async Task CogAcr_of_a_blurred_step_is_that_of_the_floating_point_transform(double sigma, double expected)
    {
        double Weight(int i) => sigma == 0 ? (i == 0 ? 1 : 0) : Math.Exp(-i * i / (2 * sigma * sigma));
        var taps = Enumerable.Range(-30, 61).ToArray();
        var step = Enumerable.Range(0, 256)
            .Select(x => (int)Math.Round(20 + 200 * taps.Where(i => x + i >= 128).Sum(Weight) / taps.Sum(Weight))).ToArray();
        Assert.Equal(expected, (await OneAsync(Grey(256, 200, (x, _) => step[x])))["cogacr"]!.Value, 0.02);
        Assert.Equal(expected, (await OneAsync(Grey(200, 256, (_, y) => step[y])))["cogacr"]!.Value, 0.02);
    }

    [Theory]
    [InlineData(1, 150, 101, 1)]
    [InlineData(2, 192, 80, 1)]
    [InlineData(3, 131, 122, 2)]
    [InlineData(4, 70, 64, 2)]
    public async Task Plm_equals_the_papers_steps_written_out(int seed, int width, int height, int fields)
    {
        var random = new Random(seed);
        var format = new PictureFormat(width, height, Scan: fields == 2 ? Frames.Scan.TopFieldFirst : default);
        var planes = Enumerable.Range(0, 3).Select(plane => new int[format.PlaneWidth(plane), format.PlaneHeight(plane)])
            .ToArray();
        for (var box = 0; box < 14; box++)
        {
            var plane = planes[box % 4 == 3 ? random.Next(1, 3) : 0];
            int left = random.Next(plane.GetLength(0)), top = random.Next(plane.GetLength(1)), level = random.Next(-60, 60);
            int right = Math.Min(plane.GetLength(0), left + random.Next(6, 30)), bottom = top + fields * (2 << random.Next(4));
            for (var i = 0; i < (right - left) * (Math.Min(bottom, plane.GetLength(1)) - top); i++)
            {
                plane[left + i % (right - left), top + i / (right - left)] = level;
            }
        }

        var expected = Enumerable.Range(0, fields).Sum(field => PlainPlm(planes, field, fields));
        Assert.InRange(expected, 20, 1000);
        Assert.Equal(expected, (await OneAsync(Paint(format, 0, (plane, x, y) => 128 + planes[plane][x, y])))["plm"]);
    }

    [Fact]
    public async Task Si_and_ti_follow_P910()
    {
        static int Level(int x, int y, int t) => (int)(120 + 70 * Math.Sin(x * x / 900.0 + t) * Math.Cos(y / 7.0));
        static double Deviation(double[] values) => Math.Sqrt(values.Average(v => v * v) - values.Average() * values.Average());
        static double Sobel(Func<int, int, int> at) => double.Hypot(
            at(1, -1) + 2 * at(1, 0) + at(1, 1) - at(-1, -1) - 2 * at(-1, 0) - at(-1, 1),
            at(-1, 1) + 2 * at(0, 1) + at(1, 1) - at(-1, -1) - 2 * at(0, -1) - at(1, -1));
        var points = (from y in Enumerable.Range(1, 190) from x in Enumerable.Range(1, 318) select (x, y)).ToArray();

        var run = await RunAsync([Grey(320, 192, (x, y) => Level(x, y, 0)), Grey(320, 192, (x, y) => Level(x, y, 1), 1)]);
        Assert.Equal(Deviation([.. points.Select(p => Sobel((dx, dy) => Level(p.x + dx, p.y + dy, 1)))]),
            run.Results[1]["si"]!.Value, 0.5);
        Assert.Equal(Deviation([.. points.Select(p => (double)Level(p.x, p.y, 1) - Level(p.x, p.y, 0))]),
            run.Results[1]["ti"]!.Value, 0.2);
    }

    [Fact]
    public async Task Woven_fields_are_not_compared_with_each_other()
    {
        var result = await OneAsync(Grey(256, 128, (x, y) => x / 40 % 2 == y % 2 ? 60 : 180));
        Assert.Equal(0, result["plm"]);
        Assert.Equal(0, result["noise"]);
        Assert.Equal(1, result["interlacing"]);
    }

    private static int PlainPlm(int[][,] planes, int field, int fields)
    {
        int At(int plane, int x, int y) =>
            planes[plane][View.Mirror(x, planes[plane].GetLength(0)),
                View.Mirror(y * fields + field, planes[plane].GetLength(1))];
        int Step(int plane, int x, int y) => Math.Abs(At(plane, x, y) - At(plane, x, y - 1));
        int G(bool chroma, int x, int y) => chroma ? (Step(1, x, y) + Step(2, x, y) + 1) / 2 : Step(0, x, y);
        int E(bool chroma, int side, int x, int y) =>
            Math.Max(0, G(chroma, x, y) - G(chroma, x, y + side) - (G(chroma, x, y + 2 * side) + G(chroma, x, y - side) + 1) / 2);
        var filtered = new Dictionary<(bool, int, int, int), int>();
        int Filtered(bool chroma, int side, int x, int y) => filtered.TryGetValue((chroma, side, x, y), out var known) ? known
            : filtered[(chroma, side, x, y)] =
                Math.Min(255, Enumerable.Range(x - 2, 5).Sum(i => E(chroma, side, i, y))) is var sum and > 50 ? sum : 0;
        int[] sides = [-1, 1];
        bool Line(int left, int y, int length) => sides.Any(side =>
            Enumerable.Range(left, 33 - length)
                .Any(start => Enumerable.Range(start, length).All(x => Filtered(false, side, x, y) > 0)));

        var count = 0;
        for (var top = 0; top + 24 <= planes[0].GetLength(1) / fields; top += 4)
        {
            for (var left = 0; left + 32 <= planes[0].GetLength(0); left += 4)
            {
                var lines = Enumerable.Range(top, 24).Where(y => Line(left, y, 8)).ToArray();
                var chroma = sides.Sum(side =>
                    Enumerable.Range(0, 16 * 12).Sum(i => Filtered(true, side, left / 2 + i % 16, top / 2 + i / 16)));
                count += chroma > 1920 || lines.Any(y => Line(left, y, 16) || lines.Any(other => other - y is 4 or 8 or 16))
                    ? 1 : 0;
            }
        }

        return count;
    }
}
