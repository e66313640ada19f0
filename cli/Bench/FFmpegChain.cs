using System.ComponentModel;
using System.Diagnostics;

namespace Framewatch.Cli;

/// <summary>What the detectors are compared with: FFmpeg's own five quality filters, on one thread.</summary>
internal static class FFmpegChain
{
    public const string Filters = "blurdetect,blockdetect,freezedetect,blackdetect,signalstats";

    /// <summary>
    /// Milliseconds a frame for the filters alone: the time with them, less that to start and read the same raw frames.
    /// Null if there is no <c>ffmpeg</c> program, or it lacks a filter.
    /// </summary>
    public static double? Time(LoadedClip clip)
    {
        var folder = Directory.CreateTempSubdirectory("framewatch-bench-");
        try
        {
            var path = Path.Combine(folder.FullName, "frames.yuv");
            using (var file = File.Create(path))
            {
                foreach (var frame in clip.Frames)
                {
                    file.Write(LoadedClip.Flatten(frame));
                }
            }

            // The first run only brings the program into memory.
            return Run(path, clip, "null") is null
                ? null
                : (Run(path, clip, Filters) - Run(path, clip, "null")) / clip.Frames.Count;
        }
        catch (Win32Exception)
        {
            return null;
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static double? Run(string path, LoadedClip clip, string filters)
    {
        string[] arguments =
        [
            "-nostdin", "-v", "quiet", "-threads", "1", "-filter_threads", "1", "-f", "rawvideo", "-pixel_format", "yuv420p",
            "-video_size", $"{clip.Format.Width}x{clip.Format.Height}", "-i", path, "-vf", filters, "-f", "null", "-",
        ];
        var start = Stopwatch.GetTimestamp();
        using var process = Process.Start("ffmpeg", arguments);
        process.WaitForExit();
        return process.ExitCode == 0 ? Stopwatch.GetElapsedTime(start).TotalMilliseconds : null;
    }
}
