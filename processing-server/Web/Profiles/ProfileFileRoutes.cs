using System.Collections.Immutable;
using Framewatch.Server.Features;
using Framewatch.Server.Model;
using Framewatch.Server.Storage;
using Framewatch.Settings;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Framewatch.Server.Web;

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

        // It changes nothing, so it has no line in the audit log.
        routes.MapGroup("").AuditsItself().MapPost($"{Route}/preview", PreviewAsync).Costly()
            .WithSummary("What importing a profile file would change");
    }

    private static async Task<ContentHttpResult> ExportAsync(
        string name, ChannelProfiles profiles, HttpResponse response, CancellationToken cancel)
    {
        var tree = await profiles.ReadAsync(cancel);
        name = tree.Existing(name);
        var channels = tree.UsersOf(name).ToImmutableDictionary(user => user, user => tree.Resolve(tree.Channels[user].Body));
        var file = new ProfileSet(tree.Resolve(name)) { Channels = channels };
        response.NameDownload(name, time: null, "-profile.yaml");
        return TypedResults.Text(ProfileWriter.WriteCommented(file), $"{Yaml}; charset=utf-8");
    }

    private static async Task<ImportPreview> PreviewAsync(
        string name, string? channels, Stream body, ChannelProfiles profiles, CancellationToken cancel)
    {
        var file = Parse(await body.ReadUserTextAsync(cancel));
        return new ProfileImport(await profiles.ReadAsync(cancel), name, file, Which(channels)).Preview();
    }

    private static async Task<ProfileView> ImportAsync(
        string name, int? version, string? channels, string? stamp, Stream body, Actor actor, ChannelProfiles profiles,
        DocumentStore store, CancellationToken cancel)
    {
        var file = Parse(await body.ReadUserTextAsync(cancel));
        var saved = await profiles.EditAsync(
            tree =>
            {
                var import = new ProfileImport(tree, name, file, Which(channels));
                return stamp is null || stamp == import.Stamp
                    ? store.EditAsync(actor, edit => StoreAsync(edit, import, version), cancel)
                    : throw Refusal.Conflict(
                        "Somebody else has saved settings since the preview. Nothing was changed; check the preview again.");
            },
            cancel);
        return ProfileView.Of(saved, saved.NameOf(name));
    }

    private static async Task<Document<ProfileValues>> StoreAsync(DocumentEdit edit, ProfileImport import, int? version)
    {
        var profile = await edit.SaveAsync(ChannelProfiles.ProfileKind, import.Name, import.Values, version);
        foreach (var (channel, choice) in import.Channels)
        {
            await edit.SaveAsync(ChannelProfiles.ChannelKind, channel, choice, expectedVersion: null);
        }

        return profile;
    }

    private static ImportedChannels Which(string? channels) => channels switch
    {
        null or "all" => ImportedChannels.All,
        "own" => ImportedChannels.Own,
        "none" => ImportedChannels.None,
        _ => throw Refusal.BadRequest($"channels is {Spelling.Quote(channels)}; use all, own or none."),
    };

    private static ProfileSet Parse(string text)
    {
        var file = text.Length > 0 ? ProfileReader.Parse(text) : throw new SettingsException(null, "the file is empty");
        return file.Channels.Count <= ChannelProfiles.ChannelKind.Limit
            ? file
            : throw new SettingsException(null, $"the file has more than {ChannelProfiles.ChannelKind.Limit} channels");
    }
}
