using Framewatch.Server.Storage;

namespace Framewatch.Server;

/// <summary>What a server would find in its database. Looking creates, upgrades and locks nothing.</summary>
/// <param name="Title">Names the database, with no secret.</param>
/// <param name="State">How it stands to this release.</param>
/// <param name="ClockAhead">How far PostgreSQL's clock is ahead of this machine's.</param>
public sealed record DatabaseProbe(string Title, DatabaseState State, TimeSpan? ClockAhead = null)
{
    /// <summary>The database's own words, for <see cref="DatabaseState.Failed"/>.</summary>
    public string Problem { get; init; } = "";

    /// <exception cref="ServerStartException">The connection is not one, or the data folder cannot be used.</exception>
    public static DatabaseProbe Run(ServerSettings settings)
    {
        var file = Path.GetFullPath(SqliteEngine.PathIn(settings.Data));
        if (settings.Database.Length == 0 && !File.Exists(file))
        {
            return new(file, DatabaseState.Empty);
        }

        using var tables = Tables.Of(settings);
        try
        {
            var postgres = tables as PostgresTables;
            var state = postgres is { Exists: false }
                ? (postgres.MayCreateDatabase() ? DatabaseState.Empty : DatabaseState.Missing)
                : postgres is { MayWrite: false } ? DatabaseState.ReadOnly
                : tables.IsNewer ? DatabaseState.Newer
                : tables.ReadSchema() is not { } schema ? DatabaseState.Empty
                : tables.IsCurrent(schema) ? DatabaseState.Current
                : DatabaseState.Older;
            return new(tables.Title, state, postgres is { Exists: true } ? postgres.ClockAhead(TimeProvider.System) : null);
        }
        catch (Exception error) when (Database.IsFailure(error))
        {
            return new(tables.Title, DatabaseState.Failed) { Problem = Database.Describe(error) };
        }
    }
}

public enum DatabaseState
{
    Current,

    /// <summary>A server will make its tables.</summary>
    Empty,

    /// <summary>A server will upgrade it.</summary>
    Older,
    Newer,

    /// <summary>There is no such database, and this user may not make it.</summary>
    Missing,

    /// <summary>It is a standby, or this user may not make tables in it.</summary>
    ReadOnly,
    Failed,
}
