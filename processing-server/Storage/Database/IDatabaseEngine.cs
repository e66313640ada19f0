namespace Framewatch.Server.Storage;

/// <summary>What differs between SQLite and PostgreSQL.</summary>
internal interface IDatabaseEngine : IDisposable
{
    string Kind { get; }

    /// <summary>Names the database in messages, with no secret.</summary>
    string Title { get; }

    /// <summary>Runs once, before the migrations.</summary>
    Task PrepareAsync(CancellationToken cancel);

    FramewatchDb Connect();
}
