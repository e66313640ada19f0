using Framewatch.Server.Model;
using Framewatch.Server.Pipeline;
using Framewatch.Server.Storage;
using Grpc.Core;

namespace Framewatch.Server.Features;

/// <summary>
/// Keeps a node to its own channels: those that its token names, or else those that it was first to use. A token that has
/// lapsed holds none, so its replacement can take them over.
/// </summary>
internal sealed class NodeRights(Database database, AuditLog audit, TimeProvider time) : IChannelRights
{
    public async Task CheckAsync(Sender sender, CancellationToken cancel)
    {
        await using var db = database.Read();
        await CheckAsync(db, sender, cancel);
    }

    public async Task TakeAsync(FramewatchDb db, Sender sender, ChannelRow channel, CancellationToken cancel)
    {
        await CheckAsync(db, sender, cancel);
        if (sender.Caller.Kind == CallerKind.Token)
        {
            channel.TokenId = sender.Caller.Id;
        }
    }

    private async Task CheckAsync(FramewatchDb db, Sender sender, CancellationToken cancel)
    {
        var (token, channel) = (sender.Caller, sender.Hello.Channel);
        if (token.Kind == CallerKind.Token && await ProblemAsync(db, token, channel, cancel) is { } problem)
        {
            audit.NoteRefusal(Actor.Of(token, sender.Address), $"channel {channel}", problem);
            throw new RpcException(new Status(StatusCode.PermissionDenied, problem));
        }
    }

    private async Task<string?> ProblemAsync(FramewatchDb db, Caller token, string channel, CancellationToken cancel)
    {
        if (TokenRow.Names(token.Channels) is [_, ..] named)
        {
            return named.Contains(channel)
                ? null
                : $"the token '{token.Name}' may not send the channel '{channel}'; it is for "
                    + TextLine.Of(string.Join(", ", named));
        }

        var channels = db.Set<ChannelRow>();
        var holder = await channels.Where(row => row.Name == channel).Select(row => row.TokenId).SingleOrDefaultAsync(cancel);
        var rivals = await TokenRow.Valid(db, time.GetUtcNow())
            .Where(row => row.Id != token.Id && (row.Id == holder || row.Channels.Contains(channel))).ToListAsync(cancel);
        return rivals.Any(row => row.Id == holder || TokenRow.Names(row.Channels).Contains(channel))
            ? $"the channel '{channel}' belongs to another token; name this channel otherwise, or ask an admin for a token "
                + "that names it"
            : holder != token.Id && await channels.CountAsync(row => row.TokenId == token.Id, cancel) >= TokenRow.MaxChannels
                ? $"the token '{token.Name}' has its limit of {TokenRow.MaxChannels} channels; ask an admin to delete some"
                : null;
    }
}
