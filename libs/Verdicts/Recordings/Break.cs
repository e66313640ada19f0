namespace Framewatch.Testing;

/// <summary>Time in a recording that was not analysed, and why.</summary>
public readonly record struct Break(Stretch When, TimeKind Kind);
