using Framewatch.Frames;

namespace Framewatch.Server.Pipeline;

/// <summary>A held picture that may become evidence: the worst frame of the alarm named, or else a preview.</summary>
internal sealed record EvidencePicture(Frame Picture, DateTimeOffset Captured, DamageMap? Damage = null, string? AlarmId = null)
    : IDisposable
{
    /// <summary>Another hold on the same picture.</summary>
    public EvidencePicture Retain() => this with { Picture = Picture.Retain() };

    public void Dispose() => Picture.Dispose();
}
