using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Framewatch.Server.Model;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Features;

/// <summary>What importing a profile file would store, and what that would change.</summary>
internal sealed class ProfileImport
{
    private readonly ProfileTree before;
    private readonly ProfileTree after;
    private readonly List<string> named;

    /// <exception cref="Refusal">The result would be wrong.</exception>
    public ProfileImport(ProfileTree tree, string name, ProfileSet file, ImportedChannels which)
    {
        before = tree;
        Name = tree.NameOf(name);
        Values = ProfileValues.Of(file.Shared, tree.InheritedBy(Name));
        named = [.. file.Channels.Keys.Select(key => DocumentStore.CheckName("channel", key)).Order(NaturalOrder.Comparer)];
        Channels = named.Where(channel => which == ImportedChannels.All || (which == ImportedChannels.Own && !IsOthers(channel)))
            .ToDictionary(
                channel => channel, channel => new ChannelChoice(Name, ProfileValues.Of(file.Channels[channel], file.Shared)));
        after = Channels.Aggregate(tree.With(Name, Values), (sum, channel) => sum.With(channel.Key, channel.Value));
        ProfileTree.Refuse(after.ProblemsOf(Name));
    }

    public string Name { get; }

    public ProfileValues Values { get; }

    public Dictionary<string, ChannelChoice> Channels { get; }

    /// <summary>Changes whenever something that the preview was worked out from is saved.</summary>
    public string Stamp
    {
        get
        {
            var versions = named.Select(channel => before.ChannelNamed(channel).Version)
                .Concat(before.ProfileNames.Select(profile => before.ProfileNamed(profile).Version));
            return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join(',', versions))), 0, 8);
        }
    }

    public ImportPreview Preview() => new(
        Stamp,
        Differences(before.Resolve(Name), after.Resolve(Name)),
        [
            .. named.Select(channel => new ChannelPreview(
                channel,
                IsOthers(channel) ? before.Channels[channel].Body.Profile : null,
                Channels.ContainsKey(channel),
                Differences(before.Resolve(before.ChannelNamed(channel).Body), after.Resolve(after.ChannelNamed(channel).Body)))),
        ]);

    private static List<string> Differences(Profile old, Profile now) => ChangeSummary.Details(
        JsonSerializer.Serialize(ProfileValues.Of(old), DocumentStore.Json),
        JsonSerializer.Serialize(ProfileValues.Of(now), DocumentStore.Json));

    private bool IsOthers(string channel) => before.Channels.TryGetValue(channel, out var saved) && saved.Body.Profile != Name;
}

/// <summary>Which of the channels that a file names take their settings from it.</summary>
internal enum ImportedChannels
{
    All,

    /// <summary>All but those that have settings under another profile.</summary>
    Own,
    None,
}

/// <param name="Stamp">Given to the import, it has that refused if the preview no longer holds.</param>
/// <param name="Changes">The profile's values in force, a line for each that differs.</param>
/// <param name="Channels">Every channel that the file names.</param>
internal sealed record ImportPreview(string Stamp, List<string> Changes, List<ChannelPreview> Channels);

/// <param name="Name">The channel.</param>
/// <param name="OtherProfile">The profile that it has settings under now, if that is another.</param>
/// <param name="Imported">Whether the file replaces its settings.</param>
/// <param name="Changes">Its values in force, a line for each that differs.</param>
internal sealed record ChannelPreview(string Name, string? OtherProfile, bool Imported, List<string> Changes);
