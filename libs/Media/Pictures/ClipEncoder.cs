using System.ComponentModel;
using System.Diagnostics;

namespace Framewatch.Media;

/// <summary>What <see cref="ClipEncoder"/> makes.</summary>
/// <param name="Width">The picture's width.</param>
/// <param name="Height">The picture's height.</param>
/// <param name="Rate">Frames a second.</param>
/// <param name="Frames">How many frames.</param>
/// <param name="PictureFilter">An FFmpeg filter for the picture; <c>null</c> is the one that does nothing.</param>
/// <param name="SoundSource">An FFmpeg filter graph that makes the sound.</param>
public sealed record ClipRecipe(int Width, int Height, int Rate, int Frames, string PictureFilter, string SoundSource);

/// <summary>
/// Makes a broadcast-like transport stream, MPEG-2 with MP2 sound, from drawn pictures. It runs the <c>ffmpeg</c>
/// program, because setting up a sound encoder and a muxer takes fields that move between versions.
/// </summary>
public static class ClipEncoder
{
    /// <param name="recipe">The clip.</param>
    /// <param name="draw">Fills the picture of a frame, by its number, with rows of blue, green, red and a spare byte.</param>
    /// <param name="cancellation">Stops between frames.</param>
    /// <exception cref="MediaException">The program is missing or fails.</exception>
    public static byte[] Encode(ClipRecipe recipe, Action<int, byte[]> draw, CancellationToken cancellation)
    {
        string[] arguments =
        [
            .. $"-v error -f rawvideo -pixel_format bgr0 -video_size {recipe.Width}x{recipe.Height}".Split(' '),
            .. $"-framerate {recipe.Rate} -i pipe:0 -f lavfi -t {(double)recipe.Frames / recipe.Rate}".Split(' '),
            "-i", recipe.SoundSource, "-vf", $"format=yuv420p,{recipe.PictureFilter}",
            "-colorspace", "smpte170m",
            .. "-threads 1 -c:v mpeg2video -q:v 2 -g 12 -c:a mp2 -ac 2 -b:a 192k -f mpegts pipe:1".Split(' '),
        ];
        using var encoder = Start(arguments);
        using var clip = new MemoryStream();
        var reading = encoder.StandardOutput.BaseStream.CopyToAsync(clip, CancellationToken.None);
        var complaint = encoder.StandardError.ReadToEndAsync(CancellationToken.None);
        try
        {
            using var pictures = encoder.StandardInput.BaseStream;
            var picture = new byte[recipe.Width * recipe.Height * 4];
            for (var frame = 0; frame < recipe.Frames && !cancellation.IsCancellationRequested; frame++)
            {
                draw(frame, picture);
                pictures.Write(picture);
            }
        }
        catch (IOException)
        {
            // It has ended early, and says why below.
        }

        reading.GetAwaiter().GetResult();
        encoder.WaitForExit();
        cancellation.ThrowIfCancellationRequested();
        return encoder.ExitCode == 0
            ? clip.ToArray()
            : throw new MediaException($"ffmpeg could not encode a clip: {complaint.Result.Split('\n')[0]}", MediaProblem.FFmpeg);
    }

    private static Process Start(string[] arguments)
    {
        try
        {
            return Process.Start(new ProcessStartInfo("ffmpeg", arguments)
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            })!;
        }
        catch (Win32Exception)
        {
            throw new MediaException(
                "the ffmpeg program was not found; install it with 'sudo apt-get install ffmpeg'", MediaProblem.FFmpeg);
        }
    }
}
