using System.Text.Json;
using System.Text.Json.Serialization;
using Framewatch.Protos;
using Framewatch.Server.Model;

namespace Framewatch.Server.Storage;

/// <summary>A stored value. Its version rises with each save, from 1.</summary>
internal sealed record Document<T>(string Name, int Version, T Body);

/// <summary>
/// A kind of thing that users save under a name. The name of a kind is stored, and so are its type's JSON names.
/// </summary>
internal sealed record DocumentKind<T>(string Name, int Limit)
{
    /// <summary>Each belongs to the channel of its name, so <see cref="DocumentName"/> does not apply.</summary>
    public bool OfChannel { get; init; }

    /// <summary>The name of one that users see before its first save.</summary>
    public string? BuiltIn { get; init; }
}

/// <summary>Keeps what users save, and records each change in the same transaction.</summary>
internal sealed class DocumentStore(Database database, TimeProvider time)
{
    public static JsonSerializerOptions Json { get; } =
        new(ApiJson.Options) { DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull };

    /// <summary>Returns the name, if a channel could bear it too.</summary>
    /// <exception cref="Refusal">It could not.</exception>
    public static string CheckName(string what, string? name) => LinkLimits.NameProblem(name ?? "") is { } problem
        ? throw Refusal.BadRequest($"The {what} is wrongly named: {problem}.")
        : name!;

    public static Document<T> Read<T>(DocumentKind<T> kind, DocumentRow row) => new(
        kind.OfChannel ? row.Name : DocumentName.Shown(row.Name), row.Version, JsonSerializer.Deserialize<T>(row.Body, Json)!);

    /// <summary>Null if there is none of that name.</summary>
    public static async Task<DocumentRow?> FindRowAsync<T>(
        FramewatchDb db, DocumentKind<T> kind, string name, CancellationToken cancel) =>
        await db.Set<DocumentRow>().FindAsync([kind.Name, kind.OfChannel ? name : DocumentName.Key(name)], cancel)
        ?? (kind.OfChannel ? null : await db.Set<DocumentRow>().FindAsync([kind.Name, DocumentName.NewKey(name)], cancel));

    /// <summary>By name.</summary>
    public async Task<IReadOnlyList<Document<T>>> ListAsync<T>(DocumentKind<T> kind, CancellationToken cancel)
    {
        await using var db = database.Read();
        var rows = await db.Set<DocumentRow>().Where(row => row.Kind == kind.Name).ToListAsync(cancel);
        return [.. rows.Select(row => Read(kind, row)).OrderBy(saved => saved.Name, NaturalOrder.Comparer)];
    }

    /// <summary>Null if there is none of that name.</summary>
    public async Task<T?> FindAsync<T>(DocumentKind<T> kind, string name, CancellationToken cancel)
        where T : class
    {
        await using var db = database.Read();
        return DocumentName.Problem(name) is null && await FindRowAsync(db, kind, name, cancel) is { } row
            ? Read(kind, row).Body
            : null;
    }

    /// <inheritdoc cref="DocumentEdit.SaveAsync"/>
    public Task<Document<T>> SaveAsync<T>(
        DocumentKind<T> kind, string name, T body, int? expectedVersion, Actor actor, CancellationToken cancel) =>
        EditAsync(actor, edit => edit.SaveAsync(kind, name, body, expectedVersion), cancel);

    /// <inheritdoc cref="DocumentEdit.DeleteAsync"/>
    public Task<Document<T>> DeleteAsync<T>(
        DocumentKind<T> kind, string name, int? expectedVersion, Actor actor, CancellationToken cancel) =>
        EditAsync(actor, edit => edit.DeleteAsync(kind, name, expectedVersion), cancel);

    /// <summary>Makes all of several changes, or none.</summary>
    public async Task<T> EditAsync<T>(Actor actor, Func<DocumentEdit, Task<T>> edit, CancellationToken cancel)
    {
        try
        {
            return await database.WriteAsync(db => edit(new DocumentEdit(db, actor, time.GetUtcNow(), cancel)), cancel);
        }
        catch (DbUpdateException error) when (Versions.IsRace(error))
        {
            throw Versions.Raced();
        }
    }
}
