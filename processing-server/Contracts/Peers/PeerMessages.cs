namespace Framewatch.Server;

/// <summary>
/// One thing that happened on a server, for the others. Views travel as the API's JSON, which servers of two releases both
/// read while an upgrade rolls.
/// </summary>
[GenerateSerializer, Immutable, Alias("framewatch.news")]
internal sealed record PeerUpdate(string Channel, long? Epoch)
{
    [Id(0)]
    public string? View { get; init; }

    [Id(1)]
    public string? Alarm { get; init; }

    [Id(2)]
    public FrameUpdate? Frame { get; init; }

    [Id(3)]
    public bool Removed { get; init; }

    [Id(4)]
    public string? Incident { get; init; }
}

/// <summary>What has happened since a reader last asked, in order.</summary>
[GenerateSerializer, Immutable, Alias("framewatch.bulletin")]
internal sealed record UpdateBatch(List<PeerUpdate> Updates)
{
    /// <summary>A <c>ServerReport</c>, about once a second. The updates then end with a view of every channel.</summary>
    [Id(0)]
    public string? Report { get; init; }

    /// <summary>The names of the frames' values, with each report.</summary>
    [Id(1)]
    public string[]? Metrics { get; init; }
}

/// <summary>A frame's results, without its picture or sound.</summary>
[GenerateSerializer, Immutable, Alias("framewatch.frame")]
internal sealed record FrameUpdate(
    Guid Run, long Number, TimeSpan Time, TimeSpan Duration, DateTimeOffset Captured, byte State, float[] Values, byte[]? Damage,
    long[]? Levels);

/// <summary>Asks for a channel's picture.</summary>
/// <param name="Channel">Its name.</param>
/// <param name="Width">One of <c>PreviewSize.Widths</c>.</param>
/// <param name="Lean">See <c>PreviewSize</c>.</param>
/// <param name="Lossless">Packed as a still, to be drawn on; otherwise a JPEG.</param>
[GenerateSerializer, Immutable, Alias("framewatch.picture-wish")]
internal sealed record PictureRequest(string Channel, int Width, bool Lean = false, bool Lossless = false);

[GenerateSerializer, Immutable, Alias("framewatch.picture")]
internal sealed record RemotePicture(long Serial, FrameUpdate Frame, byte[] Bytes, double PixelAspect = 1);
