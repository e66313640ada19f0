using System.Collections.Immutable;
using Framewatch.Server.Model;
using Framewatch.Server.Storage;
using Framewatch.Settings;

namespace Framewatch.Server.Features;

/// <summary>What a channel sets for itself.</summary>
internal sealed record ChannelChoice(string Profile, ProfileValues Overrides)
{
    public static ChannelChoice None { get; } = new(ProfileTree.DefaultName, new ProfileValues());

    /// <inheritdoc cref="DocumentName.Shown"/>
    public ChannelChoice WithShownName() => this with { Profile = DocumentName.Shown(Profile) };
}

/// <summary>
/// Every stored layer at one moment. A channel inherits from its profile, that from the profile named <c>default</c>, and that
/// from the built-in defaults.
/// </summary>
internal sealed record ProfileTree(
    ImmutableDictionary<string, Document<ProfileValues>> Profiles, ImmutableDictionary<string, Document<ChannelChoice>> Channels)
{
    private const int MostProblems = 20;

    public const string DefaultName = "default";

    public static ProfileTree Empty { get; } = new([], []);

    /// <summary>The default first.</summary>
    public IEnumerable<string> ProfileNames =>
        Profiles.Keys.Where(name => name != DefaultName).Order(NaturalOrder.Comparer).Prepend(DefaultName);

    /// <summary>The name in this tree that a segment of a route's path stands for.</summary>
    public string NameOf(string segment) =>
        HasProfile(DocumentName.Shown(segment)) ? DocumentName.Shown(segment) : DocumentName.Shown(DocumentName.NewKey(segment));

    public bool HasProfile(string name) => name == DefaultName || Profiles.ContainsKey(name);

    public Document<ProfileValues> ProfileNamed(string name) =>
        Profiles.GetValueOrDefault(name) ?? new(name, 0, new ProfileValues());

    public Document<ChannelChoice> ChannelNamed(string name) =>
        Channels.GetValueOrDefault(name) ?? new(name, 0, ChannelChoice.None);

    public IEnumerable<string> UsersOf(string profile) =>
        Channels.Values.Where(channel => channel.Body.Profile == profile).Select(channel => channel.Name)
            .Order(StringComparer.Ordinal);

    public Profile InheritedBy(string profile) => profile == DefaultName ? Profile.Default : Resolve(DefaultName);

    public Profile Resolve(string profile) => ProfileNamed(profile).Body.ApplyTo(InheritedBy(profile));

    public Profile Resolve(ChannelChoice channel) => channel.Overrides.ApplyTo(Resolve(channel.Profile));

    public ProfileTree With(string name, ProfileValues values) =>
        this with { Profiles = Profiles.SetItem(name, ProfileNamed(name) with { Body = values }) };

    public ProfileTree With(string name, ChannelChoice choice) =>
        this with { Channels = Channels.SetItem(name, ChannelNamed(name) with { Body = choice }) };

    /// <exception cref="Refusal">There are some.</exception>
    public static void Refuse(IReadOnlyList<string> problems)
    {
        if (problems.Count > 0)
        {
            throw Refusal.BadRequest(string.Join('\n', problems.Take(MostProblems)));
        }
    }

    /// <summary>What is wrong with a profile or, if it is sound, with those that inherit from it.</summary>
    public IReadOnlyList<string> ProblemsOf(string profile)
    {
        if (Problems(ProfileNamed(profile).Body, InheritedBy(profile)) is [_, ..] own)
        {
            return own;
        }

        var heirs = profile == DefaultName ? ProfileNames.Skip(1) : [];
        return
        [
            .. heirs.SelectMany(heir => ProblemsOf(heir).Select(problem => $"with profile '{heir}': {problem}")),
            .. UsersOf(profile)
                .SelectMany(user => ProblemsOf(Channels[user].Body).Select(problem => $"with channel '{user}': {problem}")),
        ];
    }

    public IReadOnlyList<string> ProblemsOf(ChannelChoice channel) => HasProfile(channel.Profile)
        ? Problems(channel.Overrides, Resolve(channel.Profile))
        : [$"there is no profile {Spelling.Quote(channel.Profile)}; {Spelling.Suggest(channel.Profile, ProfileNames)}"];

    private static IReadOnlyList<string> Problems(ProfileValues values, Profile inherited)
    {
        if (values.Masks?.Any(mask => string.IsNullOrWhiteSpace(mask?.Name) || mask.Name.Any(char.IsControl)) == true)
        {
            return ["every mask needs a name of one line"];
        }

        var unknown = (values.Alarms?.Keys ?? []).Where(name => AlarmKinds.Find(name) is null);
        var profile = values.ApplyTo(inherited);

        // The check names a kind that it does not know, and suggests one, whatever its rule.
        var strays = unknown.Select(name => KeyValuePair.Create(name, new AlarmRule(0, 0)));
        return ProfileReader.Check(profile with { Rules = profile.Rules.SetItems(strays) });
    }
}
