using Framewatch.Media;

namespace Framewatch.FullReference;

internal static class InputErrors
{
    /// <summary>Puts the name of the input before the message, unless FFmpeg itself is at fault.</summary>
    public static MediaException Named(MediaInput input, MediaException error) =>
        error.Problem == MediaProblem.FFmpeg ? error : new MediaException($"{input}: {error.Message}", error.Problem);
}
