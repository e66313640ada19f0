using System.Text.Json;
using System.Text.Json.Serialization;
using Framewatch.Protos;

namespace Framewatch.Server;

/// <summary>A stored value. Its version counts the saves, from 1.</summary>
internal sealed record Document<T>(string Name, int Version, T Body);

/// <summary>
/// A kind of thing that users save under a name. The name of a kind is stored, and so are its type's JSON names.
/// </summary>
internal sealed record DocumentKind<T>(string Name, int Limit);

/// <summary>Keeps what users save, and records each change in the same transaction.</summary>
internal sealed class DocumentStore(Database database, TimeProvider time)
{
    private static readonly JsonSerializerOptions Json =
        new(ApiJson.Options) { DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull };

    /// <summary>Returns the name, if a channel could bear it too.</summary>
    /// <exception cref="Refusal">It could not.</exception>
    public static string CheckName(string what, string? name) => LinkLimits.NameProblem(name ?? "") is { } problem
        ? throw Refusal.BadRequest($"The {what} is wrongly named: {problem}.")
        : name!;

    /// <summary>By name.</summary>
    public async Task<IReadOnlyList<Document<T>>> ListAsync<T>(DocumentKind<T> kind, CancellationToken cancel)
    {
        await using var db = database.Read();
        var rows = await db.Set<DocumentRow>().Where(row => row.Kind == kind.Name).ToListAsync(cancel);
        return [.. rows.OrderBy(row => row.Name, StringComparer.OrdinalIgnoreCase).Select(Read<T>)];
    }

    /// <summary>Null if there is none of that name.</summary>
    public async Task<T?> FindAsync<T>(DocumentKind<T> kind, string name, CancellationToken cancel)
        where T : class
    {
        await using var db = database.Read();
        return LinkLimits.NameProblem(name) is null && await db.Set<DocumentRow>().FindAsync([kind.Name, name], cancel) is { } row
            ? Read<T>(row).Body
            : null;
    }

    /// <summary>
    /// Creates or replaces a document. With an <paramref name="expectedVersion"/> (0 for none yet), it does so only if nobody has
    /// saved since. Saving what is already there changes and records nothing.
    /// </summary>
    /// <exception cref="Refusal">The name is wrong, the version is out of date, or there are too many.</exception>
    public Task SaveAsync<T>(
        DocumentKind<T> kind, string name, T body, int? expectedVersion, Actor actor, CancellationToken cancel)
    {
        var after = JsonSerializer.Serialize(body, Json);
        return ChangeAsync(kind, CheckName(kind.Name, name), actor, Save, cancel);

        async Task<string?> Save(FramewatchDb db, DocumentRow? row)
        {
            if (expectedVersion is { } expected && expected != (row?.Version ?? 0))
            {
                throw Conflict(kind, name);
            }

            if (row is null && await db.Set<DocumentRow>().CountAsync(other => other.Kind == kind.Name, cancel) >= kind.Limit)
            {
                throw Refusal.BadRequest(
                    $"{kind.Limit} of the kind '{kind.Name}' are stored, which is the limit; delete one first.");
            }

            row ??= db.Add(new DocumentRow { Kind = kind.Name, Name = name, Body = "" }).Entity;
            if (row.Body != after)
            {
                (row.Body, row.Version, row.UpdatedAt) = (after, row.Version + 1, time.GetUtcNow());
            }

            return after;
        }
    }

    /// <exception cref="Refusal">There is no such document.</exception>
    public Task DeleteAsync<T>(DocumentKind<T> kind, string name, Actor actor, CancellationToken cancel)
    {
        return ChangeAsync(kind, CheckName(kind.Name, name), actor, Delete, cancel);

        Task<string?> Delete(FramewatchDb db, DocumentRow? row)
        {
            db.Remove(row ?? throw Refusal.NotFound($"There is no {kind.Name} named '{name}'."));
            return Task.FromResult<string?>(null);
        }
    }

    private static Document<T> Read<T>(DocumentRow row) =>
        new(row.Name, row.Version, JsonSerializer.Deserialize<T>(row.Body, Json)!);

    private static Refusal Conflict<T>(DocumentKind<T> kind, string name) => Refusal.Conflict(
        $"Somebody else has saved the {kind.Name} '{name}' meanwhile. Discard your change to load theirs, and make it again.");

    private async Task ChangeAsync<T>(
        DocumentKind<T> kind,
        string name,
        Actor actor,
        Func<FramewatchDb, DocumentRow?, Task<string?>> change,
        CancellationToken cancel)
    {
        try
        {
            await database.WriteAsync(
                async db =>
                {
                    var row = await db.Set<DocumentRow>().FindAsync([kind.Name, name], cancel);
                    var before = row?.Body;
                    var after = await change(db, row);
                    if (before != after)
                    {
                        db.Add(new ChangeRow
                        {
                            At = time.GetUtcNow(),
                            By = actor.Name,
                            Subject = kind.Name,
                            Name = name,
                            Summary = ChangeSummary.Of(before, after),
                            Before = before,
                            After = after,
                        });
                    }
                },
                cancel);
        }
        catch (DbUpdateException error) when (error is DbUpdateConcurrencyException
            || error.InnerException is Npgsql.PostgresException { SqlState: Npgsql.PostgresErrorCodes.UniqueViolation })
        {
            throw Conflict(kind, name);
        }
    }
}
