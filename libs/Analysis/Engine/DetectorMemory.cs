namespace Framewatch.Analysis;

/// <summary>What a channel's detectors remembered just after one frame, for another analyser to carry on from.</summary>
public sealed record DetectorMemory(long Frame, byte[] Bytes);
