using System.Text.Json;
using Framewatch.Server.Model;

namespace Framewatch.Server.Storage;

/// <summary>Changes to documents inside one transaction. Each is recorded under Changes.</summary>
internal sealed class DocumentEdit(FramewatchDb db, Actor actor, DateTimeOffset now, CancellationToken cancel)
{
    public FramewatchDb Db => db;

    public async Task<List<Document<T>>> ListAsync<T>(DocumentKind<T> kind) =>
        (await db.Set<DocumentRow>().Where(row => row.Kind == kind.Name).ToListAsync(cancel))
        .ConvertAll(row => DocumentStore.Read(kind, row));

    /// <summary>
    /// Creates or replaces a document. With an <paramref name="expectedVersion"/> (0 for none yet), it does so only if nobody has
    /// saved since. Saving what is already there changes and records nothing.
    /// </summary>
    /// <exception cref="Refusal">The name is wrong, the version is out of date, or there are too many.</exception>
    public async Task<Document<T>> SaveAsync<T>(DocumentKind<T> kind, string name, T body, int? expectedVersion)
    {
        var found = await FindAsync(kind, name, expectedVersion);
        var (before, after) = (found?.Body, JsonSerializer.Serialize(body, DocumentStore.Json));
        var row = found ?? await AddAsync(kind, KeyOf(kind, name));
        if (before != after)
        {
            row.Body = after;
            row.Version++;
            row.UpdatedAt = now;
            Record(kind.Name, row.Name, ChangeSummary.Of(before, after), before, after);
            await db.SaveChangesAsync(cancel);

            // An import saves thousands, and each save would go through all that are still tracked.
            db.ChangeTracker.Clear();
        }

        return DocumentStore.Read(kind, row);
    }

    /// <summary>Deletes a document, and returns it as it was.</summary>
    /// <exception cref="Refusal">There is no such document, or the version is out of date.</exception>
    public async Task<Document<T>> DeleteAsync<T>(
        DocumentKind<T> kind, string name, int? expectedVersion, string summary = ChangeSummary.Deleted)
    {
        var row = await FindAsync(kind, name, expectedVersion: null)
            ?? throw Refusal.NotFound($"There is no {kind.Name} named '{DocumentName.Shown(name)}'.");
        await CheckAsync(kind, row.Name, expectedVersion, row.Version);
        db.Remove(row);
        Record(kind.Name, row.Name, summary, row.Body);
        await db.SaveChangesAsync(cancel);
        return DocumentStore.Read(kind, row);
    }

    public void Record(string subject, string name, string summary, string? before = null, string? after = null) =>
        db.Add(new ChangeRow
        {
            At = now,
            By = actor.Name,
            Subject = subject,
            Name = name,
            Summary = summary,
            Before = before,
            After = after,
        });

    private static string KeyOf<T>(DocumentKind<T> kind, string name) => kind.OfChannel ? DocumentStore.CheckName(kind.Name, name)
        : DocumentName.Problem(name) is { } problem ? throw Refusal.BadRequest($"The {kind.Name} is wrongly named: {problem}.")
        : DocumentName.NewKey(name);

    private async Task<DocumentRow?> FindAsync<T>(DocumentKind<T> kind, string name, int? expectedVersion)
    {
        var key = KeyOf(kind, name);
        var row = await DocumentStore.FindRowAsync(db, kind, name, cancel);
        await CheckAsync(kind, row?.Name ?? key, expectedVersion, row?.Version ?? 0);
        return row;
    }

    private Task CheckAsync<T>(DocumentKind<T> kind, string key, int? expected, int stored) =>
        Versions.CheckAsync(db, kind.Name, key, expected, stored, kind.OfChannel || key == kind.BuiltIn, cancel);

    private async Task<DocumentRow> AddAsync<T>(DocumentKind<T> kind, string key)
    {
        if (await db.Set<DocumentRow>().CountAsync(other => other.Kind == kind.Name, cancel) >= kind.Limit)
        {
            throw Refusal.BadRequest($"{kind.Limit} of the kind '{kind.Name}' are stored, which is the limit; delete one first.");
        }

        // A name that is used again goes on counting, so that a version of the deleted document never fits the new one.
        var version = await Versions.CountChangesAsync(db, kind.Name, key, cancel);
        return db.Add(new DocumentRow { Kind = kind.Name, Name = key, Body = "", Version = version }).Entity;
    }
}
