using Framewatch.Server.Model;

namespace Framewatch.Server.Storage;

/// <summary>The check that keeps a save or a deletion from undoing a change that its author has not seen.</summary>
internal static class Versions
{
    /// <summary>How often something of this name has been saved or deleted.</summary>
    public static Task<int> CountChangesAsync(FramewatchDb db, string subject, string key, CancellationToken cancel) =>
        db.Set<ChangeRow>().CountAsync(row => row.Subject == subject && row.Name == key, cancel);

    /// <param name="db">The transaction that makes the change.</param>
    /// <param name="subject">The kind of thing.</param>
    /// <param name="key">Its stored name.</param>
    /// <param name="expected">The version that the caller saw; 0 for none, and null to skip the check.</param>
    /// <param name="stored">The version now; 0 for none.</param>
    /// <param name="existsUnsaved">Users see it before its first save, so version 0 does not mean a new name.</param>
    /// <param name="cancel">Stops the wait.</param>
    /// <exception cref="Refusal">They differ. It carries the version with which the change would be taken.</exception>
    public static async Task CheckAsync(
        FramewatchDb db, string subject, string key, int? expected, int stored, bool existsUnsaved, CancellationToken cancel)
    {
        if (expected is null || expected == stored)
        {
            return;
        }

        var author = await db.Set<ChangeRow>().Where(row => row.Subject == subject && row.Name == key)
            .OrderByDescending(row => row.Id).Select(row => row.By).FirstOrDefaultAsync(cancel);
        var (what, by) = ($"{subject} '{DocumentName.Shown(key)}'", author is null ? "" : $" ({author})");
        var detail = stored == 0 ? $"Somebody else has deleted the {what} meanwhile{by}."
            : expected == 0 && !existsUnsaved ? $"The {what} exists already{(author is null ? "" : $", saved by {author}")}."
            : $"Somebody else has saved the {what} meanwhile{by}.";
        throw Refusal.Outdated($"{detail} Nothing was changed.", stored);
    }

    /// <summary>Whether a transaction failed because another changed or added the same row first.</summary>
    public static bool IsRace(DbUpdateException error) => error is DbUpdateConcurrencyException
        || error.InnerException is Npgsql.PostgresException { SqlState: Npgsql.PostgresErrorCodes.UniqueViolation };

    public static Refusal Raced() =>
        Refusal.Conflict("Somebody else has saved this at the same moment. Nothing was changed; try again.");
}
