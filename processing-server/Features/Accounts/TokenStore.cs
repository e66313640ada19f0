using Framewatch.Server.Model;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Features;

/// <summary>Makes, lists and revokes tokens. Each change is audited in its own transaction.</summary>
internal sealed class TokenStore(Database database, TimeProvider time)
{
    public const int MaxTokens = 2000;

    /// <summary>The valid ones first, by name.</summary>
    public async Task<IReadOnlyList<TokenView>> ListAsync(CancellationToken cancel)
    {
        await using var db = database.Read();
        var rows = await db.Set<TokenRow>().ToListAsync(cancel);
        var now = time.GetUtcNow();
        return
        [
            .. rows.Select(row => row.ToView(now)).OrderBy(token => token.State != TokenState.Active)
                .ThenBy(token => token.Name, StringComparer.OrdinalIgnoreCase).ThenByDescending(token => token.CreatedAt),
        ];
    }

    /// <exception cref="Refusal">A value is wrong, the name is in use, or there are too many.</exception>
    public async Task<(TokenView View, string Token)> CreateAsync(
        string? name, Role role, IReadOnlyList<string> channels, DateTimeOffset? expiresAt, Actor actor, CancellationToken cancel)
    {
        var (token, now) = (Secret.Create(), time.GetUtcNow());
        var problem = channels.Count > 0 && role != Role.Node ? "Only a token with the role node names channels."
            : channels.Count > TokenRow.MaxChannels ? $"A token names at most {TokenRow.MaxChannels} channels."
            : expiresAt <= now ? "The token would have expired already; give a time in the future."
            : null;
        var row = new TokenRow
        {
            Id = Guid.NewGuid(),
            Name = problem is null ? DocumentStore.CheckName("token", name) : throw Refusal.BadRequest(problem),
            Hash = Secret.Hash(token),
            Role = role,
            Channels = string.Join(',', channels.Select(channel => DocumentStore.CheckName("channel", channel)).Distinct()),
            CreatedAt = now,
            CreatedBy = actor.Name,
            ExpiresAt = expiresAt,
        };
        await database.WriteAsync(AddAsync, cancel);
        return (row.ToView(now), token);

        async Task AddAsync(FramewatchDb db)
        {
            await AccessRevision.RaiseAsync(db, cancel);
            var names = await TokenRow.Valid(db, now).Select(other => other.Name).ToListAsync(cancel);
            if (names.Contains(row.Name) || names.Count >= MaxTokens)
            {
                throw Refusal.Conflict(names.Contains(row.Name)
                    ? $"There is already a token named '{row.Name}'; revoke it, or choose another name."
                    : $"{MaxTokens} tokens are valid, which is the limit; revoke one first.");
            }

            var detail = $"role {role.Name()}" + (row.Channels.Length > 0 ? $", channels {row.Channels}" : "")
                + (expiresAt is { } end ? $", until {end.UtcDateTime:s}Z" : "");
            db.AddRange(row, AuditRow.Of(now, actor, AuditAction.TokenCreated, row.Name, detail));
        }
    }

    /// <exception cref="Refusal">No valid token has that name or id.</exception>
    public Task RevokeAsync(string nameOrId, Actor actor, CancellationToken cancel) => database.WriteAsync(
        async db =>
        {
            await AccessRevision.RaiseAsync(db, cancel);
            var now = time.GetUtcNow();
            var valid = await TokenRow.Valid(db, now).ToListAsync(cancel);

            // The refusal repeats nothing, since people give the token itself here.
            var row = valid.Find(row => Guid.TryParse(nameOrId, out var id) && row.Id == id)
                ?? valid.Find(row => row.Name == nameOrId || row.Hash == Secret.Hash(nameOrId))
                ?? throw Refusal.NotFound("No valid token has that name or id; 'framewatch token list' shows them.");
            row.RevokedAt = now;
            db.Add(AuditRow.Of(now, actor, AuditAction.TokenRevoked, row.Name));
        },
        cancel);
}
