using System.Collections.Frozen;
using System.Collections.Immutable;
using Framewatch.Server.Pipeline;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Features;

/// <summary>
/// The profile in force for each channel. It follows the database, so that an edit on any server applies on all.
/// </summary>
internal sealed partial class ChannelProfiles(
    DocumentStore store, Database database, TimeProvider time, ILogger<ChannelProfiles> log)
    : BackgroundService, IProfileSource
{
    public static readonly DocumentKind<ProfileValues> ProfileKind =
        new("profile", Limit: 100) { BuiltIn = ProfileTree.DefaultName };

    public static readonly DocumentKind<ChannelChoice> ChannelKind = new("channel", Limit: 5000) { OfChannel = true };

    private static readonly TimeSpan PollInterval = TimeSpan.FromSeconds(2);

    private readonly SemaphoreSlim gate = new(1);
    private volatile Snapshot current = new(ProfileTree.Empty, Stamp: default);

    public Profile For(string channel) => current.For(channel);

    /// <summary>The layers as they are stored now.</summary>
    public Task<ProfileTree> ReadAsync(CancellationToken cancel) => EditAsync(_ => Task.CompletedTask, cancel);

    /// <summary>Lets one edit at a time check and store its change, then puts the result in force and returns it.</summary>
    public async Task<ProfileTree> EditAsync(Func<ProfileTree, Task> edit, CancellationToken cancel)
    {
        await gate.WaitAsync(cancel);
        try
        {
            await RefreshAsync(cancel);
            await edit(current.Tree);

            // What has been stored must apply, even if the client has gone.
            await RefreshAsync(CancellationToken.None);
            return current.Tree;
        }
        finally
        {
            gate.Release();
        }
    }

    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        await ReadAsync(cancellationToken);
        await base.StartAsync(cancellationToken);
    }

    public override void Dispose()
    {
        base.Dispose();
        gate.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(PollInterval, time);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            try
            {
                await ReadAsync(stoppingToken);
            }
            catch (Exception error) when (Database.IsFailure(error))
            {
                LogUnread(Database.Describe(error));
            }
        }
    }

    private async Task RefreshAsync(CancellationToken cancel)
    {
        // A count, since on a shared database the highest id can be committed before a lower one.
        await using var db = database.Read();
        var stamp = await db.Set<ChangeRow>()
            .CountAsync(row => row.Subject == ProfileKind.Name || row.Subject == ChannelKind.Name, cancel);
        if (stamp != current.Stamp)
        {
            var tree = new ProfileTree(
                (await store.ListAsync(ProfileKind, cancel)).ToImmutableDictionary(profile => profile.Name),
                (await store.ListAsync(ChannelKind, cancel))
                    .Select(channel => channel with { Body = channel.Body.WithShownName() })
                    .ToImmutableDictionary(channel => channel.Name));
            current = new Snapshot(tree, stamp);
        }
    }

    [LoggerMessage(LogLevel.Debug, "Profiles stay as they are, since the database did not answer: {Cause}")]
    private partial void LogUnread(string cause);

    private sealed record Snapshot(ProfileTree Tree, int? Stamp)
    {
        private readonly Profile shared = Tree.Resolve(ProfileTree.DefaultName);
        private readonly FrozenDictionary<string, Profile> channels =
            Tree.Channels.ToFrozenDictionary(
                channel => channel.Key, channel => Tree.Resolve(channel.Value.Body), StringComparer.Ordinal);

        public Profile For(string channel) => channels.GetValueOrDefault(channel, shared);
    }
}
