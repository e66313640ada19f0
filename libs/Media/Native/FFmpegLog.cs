using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using FFmpeg.AutoGen;

namespace Framewatch.Media;

/// <summary>
/// Keeps FFmpeg off stderr, where a damaged stream would write thousands of lines and a URL its password. Its first
/// error while an input opens is kept, since that usually names the cause better than the error code does.
/// </summary>
internal static unsafe class FFmpegLog
{
    private static readonly ConcurrentDictionary<nint, Action<string>> Followers = new();

    [ThreadStatic]
    private static bool listening;

    [ThreadStatic]
    private static string? firstError;

    [ThreadStatic]
    private static int? httpStatus;

    public static void Install() => ffmpeg.av_log_set_callback(
        new av_log_set_callback_callback_func { Pointer = (nint)(delegate* unmanaged<void*, int, byte*, byte*, void>)&OnLine });

    /// <summary>Starts to listen on this thread.</summary>
    public static void Listen()
    {
        listening = true;
        firstError = null;
    }

    /// <summary>Stops listening, and gives the first error since <see cref="Listen"/>.</summary>
    public static string? StopAndTakeError()
    {
        listening = false;
        return firstError;
    }

    /// <summary>The status with which a server last refused this thread. Error codes tell only a few of them apart.</summary>
    public static int? TakeHttpStatus()
    {
        var status = httpStatus;
        httpStatus = null;
        return status;
    }

    /// <summary>Passes on one owner's warnings, from any thread, with their arguments not filled in. It must not throw.</summary>
    public static void Follow(void* owner, Action<string> onWarning) => Followers[(nint)owner] = onWarning;

    /// <summary>Removes only this callback, since a new owner may already have the same address.</summary>
    public static void Forget(void* owner, Action<string> onWarning) => Followers.TryRemove(new((nint)owner, onWarning));

    [UnmanagedCallersOnly]
    private static void OnLine(void* owner, int level, byte* format, byte* arguments)
    {
        // The bits above the level's low byte hold a colour.
        if ((level & 0xFF) == ffmpeg.AV_LOG_WARNING && Followers.TryGetValue((nint)owner, out var follower))
        {
            follower(FFmpegLibrary.Text(format));
        }

        var isStatus = (level & 0xFF) == ffmpeg.AV_LOG_WARNING
            && MemoryMarshal.CreateReadOnlySpanFromNullTerminated(format).StartsWith("HTTP error %d"u8);
        if (!isStatus && ((level & 0xFF) > ffmpeg.AV_LOG_ERROR || !listening))
        {
            return;
        }

        try
        {
            var line = stackalloc byte[1024];
            var prefix = 0;
            ffmpeg.av_log_format_line2(owner, level, FFmpegLibrary.Text(format), arguments, line, 1024, &prefix);
            var text = FFmpegLibrary.Text(line).ReplaceLineEndings(" ").Trim().TrimEnd('.');
            if (isStatus)
            {
                httpStatus = int.TryParse(text.Split(' ')[2], out var status) ? status : null;
            }
            else
            {
                listening = false;
                firstError = text;
            }
        }
        catch (Exception)
        {
            // An exception must never cross a native callback, and the error code still tells the cause.
        }
    }
}
