using System.CommandLine;
using System.Globalization;
using System.Text;
using Framewatch.Frames;

namespace Framewatch.Tools;

/// <summary>
/// The first frames of a video or a photograph, held in memory as 8-bit 4:2:0 so that no timing includes decoding.
/// </summary>
internal sealed class Clip : IDisposable
{
    private static readonly string[] VideoEndings =
        [".mp4", ".mov", ".mkv", ".ts", ".264", ".265", ".y4m", ".avi", ".webm", ".mpg"];

    private readonly FramePool pool = new(spares: 0);
    private readonly List<Frame> frames = [];

    private Clip(string path) => Name = Path.GetFileNameWithoutExtension(path);

    public string Name { get; }

    public IReadOnlyList<Frame> Frames => frames;

    public PictureFormat Format => frames[0].Format;

    public static Argument<DirectoryInfo> FolderArgument() =>
        new Argument<DirectoryInfo>("clips") { Description = "A folder of video clips." }.AcceptExistingOnly();

    public static IEnumerable<string> VideosIn(DirectoryInfo folder) => folder.EnumerateFiles()
        .Where(file => VideoEndings.Contains(file.Extension, StringComparer.OrdinalIgnoreCase))
        .Select(file => file.FullName)
        .Order(StringComparer.Ordinal);

    /// <summary>Decodes with the <c>ffmpeg</c> program, through an optional filter graph.</summary>
    public static Clip Load(string path, int frames, string filter = "null", params string[] decoding)
    {
        var clip = new Clip(path);

        // Passthrough, or FFmpeg would repeat pictures to fill gaps in time, and flatter whatever uses the previous frame.
        FFmpegProgram.Run(
            [
                "-threads", "1", .. decoding, "-i", path, "-an", "-vf", filter, "-frames:v", $"{frames}",
                "-vsync", "passthrough", "-pix_fmt", "yuv420p", "-f", "yuv4mpegpipe", "-",
            ],
            clip.ReadY4m);
        return clip.frames.Count > 0 ? clip : throw new InvalidDataException($"{path} has no picture");
    }

    public void Dispose()
    {
        frames.ForEach(frame => frame.Dispose());
        pool.Dispose();
    }

    private static string ReadLine(Stream stream)
    {
        var line = new StringBuilder();
        for (var next = stream.ReadByte(); next is not (-1 or '\n'); next = stream.ReadByte())
        {
            line.Append((char)next);
        }

        return line.ToString();
    }

    private void ReadY4m(Stream stream)
    {
        var tags = ReadLine(stream).Split(' ').Skip(1).ToLookup(tag => tag[0], tag => tag[1..]);
        int Number(char tag) => int.Parse(tags[tag].First(), CultureInfo.InvariantCulture);
        var scan =
            tags['I'].FirstOrDefault() switch { "t" => Scan.TopFieldFirst, "b" => Scan.BottomFieldFirst, _ => Scan.Progressive };
        while (ReadLine(stream).Length > 0)
        {
            var frame = pool.Rent(new PictureFormat(Number('W'), Number('H'), Scan: scan));
            frame.Number = frames.Count;
            frame.Time = frames.Count * frame.Duration;
            frames.Add(frame);
            for (var plane = 0; plane < PictureFormat.Planes; plane++)
            {
                for (var y = 0; y < frame[plane].Height; y++)
                {
                    stream.ReadExactly(frame[plane].Row(y));
                }
            }
        }
    }
}
