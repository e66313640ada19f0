using System.Collections.Immutable;
using Framewatch.Settings;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Framewatch.Server;

/// <summary>
/// A profile as the file that <c>analyze --profile</c> reads and <c>calibrate</c> writes, with the same meaning.
/// </summary>
internal static class ProfileFileRoutes
{
    private const string Route = "profiles/{name}/profile.yaml";
    private const string Yaml = "application/yaml";

    public static void MapProfileFiles(this IEndpointRouteBuilder routes)
    {
        routes.MapGet(Route, ExportAsync)
            .Produces<string>(contentType: Yaml)
            .WithSummary("A profile and its channels, as a profile file");
        routes.MapPut(Route, ImportAsync)
            .WithSummary("Creates or replaces a profile, and the channels that the file names, from a profile file");
    }

    private static async Task<ContentHttpResult> ExportAsync(string name, ChannelProfiles profiles, CancellationToken cancel)
    {
        var tree = (await profiles.ReadAsync(cancel)).Having(name);
        var channels = tree.UsersOf(name).ToImmutableDictionary(user => user, user => tree.Resolve(tree.Channels[user].Body));
        var file = new ProfileSet(tree.Resolve(name)) { Channels = channels };
        return TypedResults.Text(ProfileWriter.WriteCommented(file), $"{Yaml}; charset=utf-8");
    }

    private static async Task<ProfileView> ImportAsync(
        string name, Stream body, Actor actor, ChannelProfiles profiles, DocumentStore store, CancellationToken cancel)
    {
        var file = Parse(await body.ReadUserTextAsync(cancel));
        var channels = file.Channels.ToDictionary(
            channel => DocumentStore.CheckName("channel", channel.Key),
            channel => new ChannelChoice(name, ProfileValues.Of(channel.Value, file.Shared)));
        var saved = await profiles.EditAsync(
            async tree =>
            {
                var values = ProfileValues.Of(file.Shared, tree.InheritedBy(name));
                var next = channels.Aggregate(tree.With(name, values), (sum, channel) => sum.With(channel.Key, channel.Value));
                ProfileRoutes.Refuse(next.ProblemsOf(name));

                // Once begun it goes on without the client, so that no file is left half applied.
                await store.SaveAsync(
                    ChannelProfiles.ProfileKind, name, values, expectedVersion: null, actor, CancellationToken.None);
                foreach (var (channel, choice) in channels)
                {
                    await store.SaveAsync(
                        ChannelProfiles.ChannelKind, channel, choice, expectedVersion: null, actor, CancellationToken.None);
                }
            },
            cancel);
        return ProfileView.Of(saved, name);
    }

    private static ProfileSet Parse(string text)
    {
        var file = text.Length > 0 ? ProfileReader.Parse(text) : throw new SettingsException(null, "the file is empty");
        return file.Channels.Count <= ChannelProfiles.ChannelKind.Limit
            ? file
            : throw new SettingsException(null, $"the file has more than {ChannelProfiles.ChannelKind.Limit} channels");
    }
}
