namespace Framewatch.Server.Pipeline;

/// <summary>A source that gives no picture, as its node reports it.</summary>
/// <param name="Kind">The alarm that it earns; null if the node's capture device is at fault.</param>
/// <param name="Since">When it began.</param>
/// <param name="Reason">A sentence for people.</param>
internal sealed record SourceOutage(AlarmKind? Kind, DateTimeOffset Since, string Reason);
