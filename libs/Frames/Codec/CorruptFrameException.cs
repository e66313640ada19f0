namespace Framewatch.Frames;

/// <summary>A packed frame cannot be unpacked: it is damaged, cut short, or of an unknown version.</summary>
public sealed class CorruptFrameException(string message) : Exception(message);
