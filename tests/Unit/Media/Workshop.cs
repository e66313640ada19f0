using System.Diagnostics;
using Framewatch.Frames;
using Framewatch.Media;

namespace Framewatch.UnitTests.Media;

/// <summary>What a test keeps of a frame.</summary>
internal sealed record Shot(
    long Number, TimeSpan Time, TimeSpan Duration, double Aspect, PictureFormat Format, byte[] Pixels, SoundBlock? Sound)
{
    public static Shot Of(Frame frame)
    {
        using var pixels = new MemoryStream();
        for (var plane = 0; plane < PictureFormat.Planes; plane++)
        {
            for (var y = 0; y < frame[plane].Height; y++)
            {
                pixels.Write(frame[plane].Row(y));
            }
        }

        return new Shot(frame.Number, frame.Time, frame.Duration, frame.PixelAspect, frame.Format, pixels.ToArray(), frame.Sound);
    }
}

/// <summary>A temporary folder in which the ffmpeg program makes inputs, and the results to expect from them.</summary>
internal sealed class Workshop : IDisposable
{
    public const string Mpeg2 = "-c:v mpeg2video -q:v 4 -g 12";

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("framewatch-media-");

    public static string Picture(double seconds, string size = "96x64") => $"-f lavfi -i testsrc2=s={size}:r=25:d={seconds}";

    public static string Tone(double seconds) => $"-f lavfi -i sine=r=48000:d={seconds}";

    public static List<Shot> Read(string location) => Read(new MediaInput(location));

    public static List<Shot> Read(MediaInput input)
    {
        using var reader = MediaReader.Open(input);
        var shots = new List<Shot>();
        while (reader.Read() is { } frame)
        {
            using (frame)
            {
                shots.Add(Shot.Of(frame));
            }
        }

        return shots;
    }

    public string PathOf(string name) => Path.Combine(folder.FullName, name);

    public string Write(string name, ReadOnlySpan<byte> bytes)
    {
        File.WriteAllBytes(PathOf(name), bytes);
        return PathOf(name);
    }

    /// <summary>Runs ffmpeg in the folder, with arguments that are parted by spaces, and gives the output's path.</summary>
    public string Make(string name, string arguments)
    {
        using var ffmpeg =
            Process.Start(new ProcessStartInfo("ffmpeg", ["-nostdin", "-v", "error", "-y", .. arguments.Split(' '), name])
            {
                WorkingDirectory = folder.FullName,
                RedirectStandardError = true,
            })!;
        var complaint = ffmpeg.StandardError.ReadToEnd();
        ffmpeg.WaitForExit();
        Assert.True(ffmpeg.ExitCode == 0, complaint);
        return PathOf(name);
    }

    public byte[] Bytes(string name, string arguments) => File.ReadAllBytes(Make(name, arguments));

    public void Dispose() => folder.Delete(recursive: true);
}
