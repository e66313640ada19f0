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

    /// <summary>This machine has lost some of a live input: a fault of the rig. Open it again.</summary>
    Overrun,

    /// <summary>A live programme has changed its codecs, which is nobody's fault. Open it again.</summary>
    Changed,

    /// <summary>The capture device is unplugged, busy or broken: a fault of the rig, not of what feeds it.</summary>
    Device,
}

/// <summary>The message is one line that names the cause, and holds none of a URL's secrets.</summary>
public sealed class MediaException(string message, MediaProblem problem = MediaProblem.Unusable) : Exception(message)
{
    public MediaProblem Problem => problem;

    public static MediaException Scrambled() =>
        new("the video is scrambled; feed it through a descrambler or a box", MediaProblem.Scrambled);

    internal static MediaException NoVariant((int Width, int Height) wanted, IEnumerable<(int Width, int Height)> present)
    {
        var sizes = present.Where(size => size.Width > 0).Distinct().Order().Select(size => $"{size.Width}x{size.Height}");
        var listed = string.Join(", ", sizes.DefaultIfEmpty("none of a stated size"));
        return new($"there is no variant of {wanted.Width}x{wanted.Height}; it has {listed}");
    }

    internal static MediaException NoProgramme(int wanted, IEnumerable<int> present) =>
        new($"there is no programme {wanted}; it has {(present.Any() ? string.Join(", ", present.Order()) : "none")}");
}
