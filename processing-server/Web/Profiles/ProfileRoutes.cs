using Framewatch.Server.Features;
using Framewatch.Server.Model;
using Framewatch.Server.Storage;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Framewatch.Server.Web;

internal static class ProfileRoutes
{
    public static void MapProfiles(this IEndpointRouteBuilder api)
    {
        var routes = api.MapGroup("").Allow(read: Role.Viewer, change: Role.Engineer).WithTags("Settings");
        routes.MapGet("profiles", ListAsync).WithSummary("Every profile, the default first");
        routes.MapGet("profiles/{name}", GetAsync).WithSummary("One profile");
        routes.MapPut("profiles/{name}", SaveAsync).WithSummary("Creates or replaces a profile, and applies it");
        routes.MapDelete("profiles/{name}", DeleteAsync).WithSummary("Deletes a profile that no channel uses");
        routes.MapGet("channels/{name}/settings", GetChannelAsync)
            .WithSummary("A channel's profile, overrides and rules in force");
        routes.MapPut("channels/{name}/settings", SaveChannelAsync)
            .WithSummary("Replaces a channel's settings, and applies them");
        routes.MapDelete("channels/{name}/settings", DeleteChannelAsync)
            .WithSummary("Deletes a channel's own settings, so that the default profile applies");
        routes.MapPut("profiles/{name}/from-channel", SaveFromChannelAsync)
            .WithSummary("Creates or replaces a profile with the values in force on a channel");
        routes.MapProfileFiles();
    }

    /// <summary>The name of the profile that a segment of a route's path stands for.</summary>
    /// <exception cref="Refusal">The tree has no such profile.</exception>
    public static string Existing(this ProfileTree tree, string segment) =>
        tree.NameOf(segment) is var name && tree.HasProfile(name)
            ? name
            : throw Refusal.NotFound($"There is no profile named '{name}'; GET /api/v1/profiles lists them.");

    private static async Task<Listing<ProfileView>> ListAsync(ChannelProfiles profiles, CancellationToken cancel)
    {
        var tree = await profiles.ReadAsync(cancel);
        return new([.. tree.ProfileNames.Select(name => ProfileView.Of(tree, name))]);
    }

    private static async Task<ProfileView> GetAsync(string name, ChannelProfiles profiles, CancellationToken cancel)
    {
        var tree = await profiles.ReadAsync(cancel);
        return ProfileView.Of(tree, tree.Existing(name));
    }

    private static async Task<ProfileView> SaveAsync(
        string name, int? version, ProfileEdit edit, Actor actor, ChannelProfiles profiles, DocumentStore store,
        CancellationToken cancel)
    {
        var values = Tidy(edit.Overrides);
        var saved = await profiles.EditAsync(
            tree =>
            {
                name = tree.NameOf(name);
                ProfileTree.Refuse(tree.With(name, values).ProblemsOf(name));
                return store.SaveAsync(ChannelProfiles.ProfileKind, name, values, version ?? edit.Version, actor, cancel);
            },
            cancel);
        return ProfileView.Of(saved, name);
    }

    private static async Task<ProfileView> SaveFromChannelAsync(
        string name, int? version, ChannelTuning tuning, Actor actor, ChannelProfiles profiles, DocumentStore store,
        CancellationToken cancel)
    {
        var channel = DocumentStore.CheckName("channel", tuning.Channel);
        var saved = await profiles.EditAsync(
            tree =>
            {
                name = tree.NameOf(name);
                var own = tree.ChannelNamed(channel);
                var values = ProfileValues.Of(tree.Resolve(own.Body), tree.InheritedBy(name));
                var plain = new ChannelChoice(name, new ProfileValues());
                var next = tree.With(name, values);
                ProfileTree.Refuse((tuning.Assign ? next.With(channel, plain) : next).ProblemsOf(name));
                return store.EditAsync(actor, SaveBothAsync, cancel);

                async Task<Document<ProfileValues>> SaveBothAsync(DocumentEdit edit)
                {
                    var profile = await edit.SaveAsync(ChannelProfiles.ProfileKind, name, values, version ?? tuning.Version);
                    if (tuning.Assign)
                    {
                        await edit.SaveAsync(ChannelProfiles.ChannelKind, channel, plain, own.Version);
                    }

                    return profile;
                }
            },
            cancel);
        return ProfileView.Of(saved, name);
    }

    private static async Task<NoContent> DeleteAsync(
        string name, int? version, Actor actor, ChannelProfiles profiles, DocumentStore store, CancellationToken cancel)
    {
        await profiles.EditAsync(
            tree => (name, tree.UsersOf(tree.NameOf(name)).FirstOrDefault()) switch
            {
                (ProfileTree.DefaultName, _) => throw Refusal.Conflict(
                    "The default profile cannot be deleted; save it empty to reset it."),
                (_, { } user) => throw Refusal.Conflict(
                    $"The channel '{user}' uses this profile; give it another first."),
                _ => store.DeleteAsync(ChannelProfiles.ProfileKind, name, version, actor, cancel),
            },
            cancel);
        return TypedResults.NoContent();
    }

    private static async Task<NoContent> DeleteChannelAsync(
        string name, int? version, Actor actor, ChannelProfiles profiles, DocumentStore store, CancellationToken cancel)
    {
        await profiles.EditAsync(
            tree => tree.Channels.ContainsKey(name)
                ? store.EditAsync(
                    actor, edit => edit.DeleteAsync(ChannelProfiles.ChannelKind, name, version, "deleted its settings"), cancel)
                : throw Refusal.NotFound($"The channel '{name}' has no settings of its own."),
            cancel);
        return TypedResults.NoContent();
    }

    // A channel need not exist yet, so that it can be set up before its node starts.
    private static async Task<ChannelSettings> GetChannelAsync(string name, ChannelProfiles profiles, CancellationToken cancel) =>
        ChannelSettings.Of(await profiles.ReadAsync(cancel), DocumentStore.CheckName("channel", name));

    private static async Task<ChannelSettings> SaveChannelAsync(
        string name, int? version, ChannelEdit edit, Actor actor, ChannelProfiles profiles, DocumentStore store,
        CancellationToken cancel)
    {
        var choice = new ChannelChoice(edit.Profile ?? ProfileTree.DefaultName, Tidy(edit.Overrides)).WithShownName();
        var saved = await profiles.EditAsync(
            tree =>
            {
                ProfileTree.Refuse(tree.ProblemsOf(choice));
                return store.SaveAsync(ChannelProfiles.ChannelKind, name, choice, version ?? edit.Version, actor, cancel);
            },
            cancel);
        return ChannelSettings.Of(saved, name);
    }

    // Required, so that a misspelt key cannot wipe the stored values.
    private static ProfileValues Tidy(ProfileValues? overrides) =>
        overrides?.Tidy() ?? throw Refusal.BadRequest("overrides is missing; send {} to inherit every value.");

    private sealed record ProfileEdit(ProfileValues Overrides, int? Version = null);

    private sealed record ChannelEdit(ProfileValues Overrides, string? Profile = null, int? Version = null);

    /// <summary>With <c>Assign</c>, the channel then uses the profile in place of its own values.</summary>
    private sealed record ChannelTuning(string Channel, bool Assign = false, int? Version = null);

    private sealed record ChannelSettings(
        string Name, int Version, string Profile, ProfileValues Overrides, ProfileValues Inherited, ProfileValues Effective)
    {
        public static ChannelSettings Of(ProfileTree tree, string name)
        {
            var (_, version, choice) = tree.ChannelNamed(name);
            var (inherited, effective) = (tree.Resolve(choice.Profile), tree.Resolve(choice));
            return new(name, version, choice.Profile, choice.Overrides, ProfileValues.Of(inherited), ProfileValues.Of(effective));
        }
    }
}

internal sealed record ProfileView(
    string Name, int Version, string[] Channels, ProfileValues Overrides, ProfileValues Inherited, ProfileValues Effective)
{
    public static ProfileView Of(ProfileTree tree, string name)
    {
        var (_, version, values) = tree.ProfileNamed(name);
        var (inherited, effective) = (tree.InheritedBy(name), tree.Resolve(name));
        return new(name, version, [.. tree.UsersOf(name)], values, ProfileValues.Of(inherited), ProfileValues.Of(effective));
    }
}
