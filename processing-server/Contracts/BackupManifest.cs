namespace Framewatch.Server;

/// <summary>What a back-up says of itself.</summary>
/// <param name="Version">The release that made it.</param>
/// <param name="MadeAt">The moment that its rows are of.</param>
/// <param name="Rows">In all tables together.</param>
/// <param name="Sha256">Of each of its files, by name.</param>
public sealed record BackupManifest(string Version, DateTimeOffset MadeAt, long Rows, IReadOnlyDictionary<string, string> Sha256);
