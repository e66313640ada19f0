using System.Runtime.InteropServices;
using Framewatch.Frames;

namespace Framewatch.Media;

/// <summary>The JPEG encoder of libjpeg-turbo, where the machine has it. It is three times as fast as FFmpeg's.</summary>
internal sealed unsafe class TurboJpeg : IDisposable
{
    // TJSAMP_420 and TJFLAG_NOREALLOC in turbojpeg.h. These functions are in every version from 1.4 on.
    private const int Subsampling420 = 2;
    private const int KeepBuffer = 1024;

    private static readonly nint Library = NativeLibrary.TryLoad("libturbojpeg.so.0", out var library) ? library : 0;

    private readonly delegate* unmanaged<nint, byte**, int, int*, int, int, byte**, nuint*, int, int, int> compress =
        (delegate* unmanaged<nint, byte**, int, int*, int, int, byte**, nuint*, int, int, int>)Export("tjCompressFromYUVPlanes");

    private readonly delegate* unmanaged<int, int, int, nuint> largest =
        (delegate* unmanaged<int, int, int, nuint>)Export("tjBufSize");

    private nint handle = ((delegate* unmanaged<nint>)Export("tjInitCompress"))();
    private NativeBuffer? file;

    public static bool IsPresent => Library != 0;

    /// <param name="frame">8-bit full-range 4:2:0.</param>
    /// <param name="quality">1 to 100.</param>
    /// <returns>A JPEG file, valid until the next call.</returns>
    public ReadOnlySpan<byte> Encode(Frame frame, int quality)
    {
        var (width, height) = (frame.Format.Width, frame.Format.Height);
        var length = largest(width, height, Subsampling420);
        if (file?.Length != (int)length)
        {
            file?.Dispose();
            file = new NativeBuffer((int)length);
        }

        var planes = stackalloc byte*[] { frame[0].Data, frame[1].Data, frame[2].Data };
        var strides = stackalloc int[] { frame[0].Stride, frame[1].Stride, frame[2].Stride };
        var bytes = file.Data;
        return compress(handle, planes, width, strides, height, Subsampling420, &bytes, &length, quality, KeepBuffer) == 0
            ? new ReadOnlySpan<byte>(bytes, (int)length)
            : throw new MediaException($"libjpeg-turbo could not encode a picture: {LastError()}", MediaProblem.FFmpeg);
    }

    public void Dispose()
    {
        file?.Dispose();
        if (handle != 0)
        {
            _ = ((delegate* unmanaged<nint, int>)Export("tjDestroy"))(handle);
            handle = 0;
        }
    }

    private static nint Export(string name) => NativeLibrary.GetExport(Library, name);

    private static string? LastError() => Marshal.PtrToStringUTF8(((delegate* unmanaged<nint>)Export("tjGetErrorStr"))());
}
