using System.Runtime.InteropServices;
using FFmpeg.AutoGen;

namespace Framewatch.Media;

/// <summary>Binds to whichever supported FFmpeg the machine has.</summary>
public static unsafe class FFmpegLibrary
{
    private const string Supported = "Framewatch works with FFmpeg 5.1 to 9.x";

    private static readonly Release[] Releases =
    [
        new(Codec: 63, Util: 61, Scale: 10, Resample: 7, Filter: 12, FieldOffsets.V8),
        new(Codec: 62, Util: 60, Scale: 9, Resample: 6, Filter: 11, FieldOffsets.V8),
        new(Codec: 61, Util: 59, Scale: 8, Resample: 5, Filter: 10, FieldOffsets.V7),
        new(Codec: 60, Util: 58, Scale: 7, Resample: 4, Filter: 9, FieldOffsets.V6),
        new(Codec: 59, Util: 57, Scale: 6, Resample: 4, Filter: 8, FieldOffsets.V5),
    ];

    private static readonly Lazy<FieldOffsets> Bound = new(Bind);
    private static readonly Lazy<bool> Devices = new(RegisterDevices);

    internal static FieldOffsets Fields => Bound.Value;

    /// <summary>Loads the libraries, once. Everything in this assembly does so by itself when it is first used.</summary>
    /// <exception cref="MediaException">FFmpeg is missing or of an unknown version.</exception>
    public static void Load() => _ = Bound.Value;

    /// <summary>libavdevice is slow to load, so only capture devices do it.</summary>
    internal static void LoadDevices() => _ = Devices.Value;

    internal static void LoadFilters()
    {
        Load();
        if (!Has("avfilter", ffmpeg.LibraryVersionMap["avfilter"]))
        {
            throw new MediaException("libavfilter was not found; install the ffmpeg package", MediaProblem.FFmpeg);
        }
    }

    internal static string Describe(int error)
    {
        var text = stackalloc byte[128];
        ffmpeg.av_strerror(error, text, 128);
        return Text(text);
    }

    /// <summary>For calls that no input can make fail.</summary>
    internal static int Check(int result, string action) =>
        result >= 0 ? result : throw new MediaException($"FFmpeg could not {action}: {Describe(result)}", MediaProblem.FFmpeg);

    internal static string Text(byte* text) => Marshal.PtrToStringUTF8((nint)text) ?? "";

    private static FieldOffsets Bind()
    {
        var release = Array.Find(Releases, release => Has("avformat", release.Codec) && Has("swscale", release.Scale))
            ?? throw NoneFound();
        ffmpeg.RootPath = "";
        var majors = ffmpeg.LibraryVersionMap;
        majors["avcodec"] = majors["avformat"] = majors["avdevice"] = release.Codec;
        majors["avutil"] = release.Util;
        majors["swscale"] = release.Scale;
        majors["swresample"] = release.Resample;
        majors["avfilter"] = release.Filter;

        // 5.0 shares its majors with 5.1, but its frames have no channel layout. The minor is the version's second byte.
        if (release.Util == 57 && (ffmpeg.avutil_version() >> 8 & 0xFF) < 28)
        {
            throw new MediaException($"found FFmpeg 5.0; {Supported}", MediaProblem.FFmpeg);
        }

        FFmpegLog.Install();
        return release.Fields;
    }

    private static bool Has(string library, int major) => NativeLibrary.TryLoad($"lib{library}.so.{major}", out _);

    private static MediaException NoneFound()
    {
        var major = Enumerable.Range(55, 20).LastOrDefault(major => Has("avformat", major));
        return new MediaException(
            major == 0
                ? "FFmpeg's libraries were not found; install them with 'sudo apt-get install ffmpeg'"
                : $"found libavformat {major} (FFmpeg {major - 54}); {Supported}, with libswscale",
            MediaProblem.FFmpeg);
    }

    private static bool RegisterDevices()
    {
        Load();
        if (!Has("avdevice", ffmpeg.LibraryVersionMap["avdevice"]))
        {
            throw new MediaException("capture devices need libavdevice; install the ffmpeg package", MediaProblem.FFmpeg);
        }

        ffmpeg.avdevice_register_all();
        return true;
    }

    private sealed record Release(int Codec, int Util, int Scale, int Resample, int Filter, FieldOffsets Fields);
}
