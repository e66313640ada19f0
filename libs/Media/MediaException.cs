namespace Framewatch.Media;

public enum MediaProblem
{
    /// <summary>The input is missing, malformed, without video or beyond a limit.</summary>
    Unusable,

    Scrambled,

    /// <summary>A live input gave no picture for <see cref="MediaInput.StallTimeout"/>.</summary>
    Stalled,

    /// <summary>FFmpeg is missing, of an unknown version or failing: a fault of the rig, not of the input.</summary>
    FFmpeg,
}

/// <summary>The message is one line that names the cause, and holds none of a URL's secrets.</summary>
public sealed class MediaException(string message, MediaProblem problem = MediaProblem.Unusable) : Exception(message)
{
    public MediaProblem Problem => problem;
}
