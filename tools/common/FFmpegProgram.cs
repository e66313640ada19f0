using System.Diagnostics;

namespace Framewatch.Tools;

/// <summary>Runs the <c>ffmpeg</c> program, to make inputs or as a peer.</summary>
internal static class FFmpegProgram
{
    public static void Run(IEnumerable<string> arguments, Action<Stream>? readOutput = null)
    {
        var start = new ProcessStartInfo("ffmpeg", ["-nostdin", "-y", "-v", "error", .. arguments])
        {
            RedirectStandardOutput = readOutput is not null,
            RedirectStandardError = true,
        };
        using var process = Process.Start(start)!;
        var errors = process.StandardError.ReadToEndAsync();
        readOutput?.Invoke(process.StandardOutput.BaseStream);
        process.WaitForExit();
        if (process.ExitCode != 0)
        {
            throw new InvalidOperationException($"ffmpeg {string.Join(' ', arguments)} failed: {errors.Result}");
        }
    }
}
