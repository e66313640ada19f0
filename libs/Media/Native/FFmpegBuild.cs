using FFmpeg.AutoGen;

namespace Framewatch.Media;

/// <summary>The FFmpeg that is loaded. Distributions leave different parts out of theirs.</summary>
public static unsafe class FFmpegBuild
{
    /// <exception cref="MediaException">FFmpeg is missing or of an unknown version.</exception>
    public static (string Version, string Licence) Describe()
    {
        FFmpegLibrary.Load();
        return (ffmpeg.av_version_info(), ffmpeg.avcodec_license());
    }

    public static bool Decodes(string codec)
    {
        FFmpegLibrary.Load();
        return ffmpeg.avcodec_find_decoder_by_name(codec) != null;
    }

    public static bool Encodes(string codec)
    {
        FFmpegLibrary.Load();
        return ffmpeg.avcodec_find_encoder_by_name(codec) != null;
    }

    /// <summary>Whether it has an input device such as <c>v4l2</c>.</summary>
    public static bool Captures(string device)
    {
        try
        {
            FFmpegLibrary.LoadDevices();
            return ffmpeg.av_find_input_format(device) != null;
        }
        catch (MediaException)
        {
            return false;
        }
    }
}
