using Framewatch.UnitTests.Media;

namespace Framewatch.UnitTests.Analysis;

/// <summary>
/// Footage with the statistics of a photograph: shaded, textured discs of every size that hide each other, under a slow
/// pan. The damage models were not fitted on anything like it.
/// </summary>
public sealed class Landscape : IDisposable
{
    public const int LumaWidth = Width / 2;
    public const int LumaHeight = Height / 2;

    private const int Width = 1600;
    private const int Height = 960;

    private readonly Workshop workshop = new();

    public Landscape()
    {
        var random = new Random(5);
        var pixels = new byte[Width * Height * 3];
        var grain = Enumerable.Range(0, Width * Height).Select(i => (X: i % Width, Y: i / Width))
            .Select(p =>
                (int)(9 * Math.Sin(p.X * 0.31 + 3 * Math.Sin(p.Y * 0.083)) * Math.Sin(p.Y * 0.27 + 4 * Math.Sin(p.X * 0.057))))
                .ToArray();
        for (var disc = 0; disc < 2500; disc++)
        {
            var radius = (int)(2000 / Math.Pow(disc + 1, 0.62));
            int cx = random.Next(Width), cy = random.Next(Height), level = random.Next(20, 236), rough = random.Next(3);
            int[] tint = [random.Next(-25, 26), random.Next(-15, 16), random.Next(-25, 26)];
            for (var y = Math.Max(0, cy - radius); y < Math.Min(Height, cy + radius); y++)
            {
                var half = (int)Math.Sqrt(radius * radius - (y - cy) * (y - cy));
                for (var i = Math.Max(0, cx - half) * 3; i < Math.Min(Width, cx + half) * 3; i++)
                {
                    var shade = (i / 3 - cx + y - cy) * 20 / radius + rough * grain[y * Width + i / 3];
                    pixels[y * Width * 3 + i] = (byte)Math.Clamp(level + tint[i % 3] + shade, 0, 255);
                }
            }
        }

        workshop.Write("discs.ppm", [.. System.Text.Encoding.ASCII.GetBytes($"P6 {Width} {Height} 255\n"), .. pixels]);
        workshop.Make(
            "clean.y4m", "-i discs.ppm -vf loop=74:1,setpts=N/25/TB,crop=1280:720:n*4:n*3,scale=640:360 -pix_fmt yuv420p");
        Luma = File.ReadAllBytes(workshop.Make("whole.yuv", $"-i discs.ppm -s {LumaWidth}x{LumaHeight} -pix_fmt yuv420p"));
    }

    /// <summary>The whole picture at the scale of the film, row by row. Its chroma follows.</summary>
    internal byte[] Luma { get; }

    /// <summary>Three seconds of 640x360 through a filter graph, and through a codec if one is given.</summary>
    internal string Film(string filter, string codec = "")
    {
        var name = $"{Guid.NewGuid():N}.{(codec.Length == 0 ? "y4m" : "ts")}";
        return workshop.Make(name, $"-i clean.y4m -vf {filter} -pix_fmt yuv420p -threads 1 {codec}".TrimEnd());
    }

    /// <summary>What a box shows of a stream: decoded, concealed and perhaps scaled.</summary>
    internal string Show(string stream, string filter) =>
        workshop.Make($"{Guid.NewGuid():N}.y4m", $"-threads 1 -i {stream} -vf {filter} -vsync passthrough");

    internal string Generate(string source, double seconds = 2) =>
        workshop.Make($"{Guid.NewGuid():N}.y4m", $"-f lavfi -i {source} -t {seconds} -pix_fmt yuv420p");

    public void Dispose() => workshop.Dispose();
}

[CollectionDefinition(nameof(Landscape))]
public sealed class SharedLandscape : ICollectionFixture<Landscape>;
