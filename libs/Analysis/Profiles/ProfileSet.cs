using System.Collections.Immutable;

namespace Framewatch.Analysis;

/// <summary>What a profile file holds: one profile for all channels, and the channels that differ from it.</summary>
public sealed record ProfileSet(Profile Shared)
{
    public static ProfileSet Default { get; } = new(Profile.Default);

    /// <summary>
    /// Whole profiles, with what they inherit from <see cref="Shared"/> filled in, by the channel's exact name.
    /// </summary>
    public ImmutableDictionary<string, Profile> Channels { get; init; } = ImmutableDictionary<string, Profile>.Empty;

    public Profile For(string? channel) =>
        channel is not null && Channels.TryGetValue(channel, out var profile) ? profile : Shared;
}
