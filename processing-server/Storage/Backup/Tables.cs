using System.Data.Common;

namespace Framewatch.Server.Storage;

/// <summary>One connection to a database, for reading or writing it whole. Opening it changes nothing in it.</summary>
internal abstract class Tables(IDatabaseEngine engine) : IDisposable
{
    public string Title => engine.Title;

    public bool IsNewer => Db.Database.GetAppliedMigrations().Except(Db.Database.GetMigrations()).Any();

    protected FramewatchDb Db { get; } = engine.Connect();

    /// <summary>The database that a server with these settings uses, whether or not it is running.</summary>
    public static Tables Of(ServerSettings settings) => settings.Database.Length > 0
        ? new PostgresTables(settings.Database)
        : SqliteTables.Existing(settings.Data, besideServer: true);

    /// <summary>Null for a database that has none of Framewatch's tables.</summary>
    /// <exception cref="AdministrationException">A newer release has written it.</exception>
    public Schema? ReadSchema() =>
        IsNewer ? throw new AdministrationException($"{Title} was written by a newer Framewatch, which alone can work on it")
        : Db.Database.GetAppliedMigrations().LastOrDefault() is { } last ? Schema.After(Schema.NameOf(last))
        : null;

    public bool IsCurrent(Schema schema) => schema.IdIn(Db) == Db.Database.GetMigrations().Last();

    /// <summary>Whether it holds anything that somebody could miss.</summary>
    public bool HoldsData() => ReadSchema() is { } schema
        && schema.Tables.Any(table => !table.IsBookkeeping && Scalar($"SELECT 1 FROM {table.Quoted} LIMIT 1") is not null);

    /// <summary>Copies the rows as they are at one moment. The target gets all of them, or stays as it was.</summary>
    /// <returns>The number of rows.</returns>
    public long CopyTo(Tables target, CancellationToken cancel)
    {
        var schema = ReadSchema() ?? throw new AdministrationException($"{Title} holds no Framewatch installation");
        Db.Database.OpenConnection();
        Execute(BeginSnapshot);
        target.Db.Database.OpenConnection();
        target.BeginWith(schema);
        long copied = 0;
        foreach (var table in schema.Tables.Where(table => !table.IsTransient))
        {
            // The migrations put rows in some tables.
            target.Execute($"DELETE FROM {table.Quoted}");
            copied += target.Write(table, Read(table, cancel));
            if (table.Counter is not null)
            {
                // The counter is ahead of the rows when the newest were deleted, and their ids must not come back.
                var highest = Scalar($"SELECT max(\"{table.Counter}\") FROM {table.Quoted}");
                target.SetLastId(table, Math.Max(Convert.ToInt64(highest, null), Convert.ToInt64(LastId(table), null)));
            }
        }

        cancel.ThrowIfCancellationRequested();
        target.Execute("COMMIT");
        Execute("ROLLBACK");
        return copied;
    }

    public void Dispose()
    {
        Db.Dispose();
        engine.Dispose();
    }

    /// <summary>The first value of the first row, or null.</summary>
    public object? Scalar(string sql)
    {
        Db.Database.OpenConnection();
        using var command = Command(sql);
        return command.ExecuteScalar() is var value and not DBNull ? value : null;
    }

    protected abstract string BeginSnapshot { get; }

    /// <summary>Makes empty tables, and leaves a transaction open.</summary>
    protected abstract void BeginWith(Schema schema);

    protected abstract object ReadValue(DbDataReader row, int index, Type type);

    protected abstract long Write(StoredTable table, IEnumerable<object?[]> rows);

    protected abstract object? LastId(StoredTable table);

    protected abstract void SetLastId(StoredTable table, long id);

    protected void Execute(string sql)
    {
        using var command = Command(sql);
        command.ExecuteNonQuery();
    }

    protected DbCommand Command(string sql)
    {
        var command = Db.Database.GetDbConnection().CreateCommand();
        command.CommandText = sql;
        command.CommandTimeout = 600;
        return command;
    }

    private IEnumerable<object?[]> Read(StoredTable table, CancellationToken cancel)
    {
        using var command = Command($"SELECT {table.ColumnList} FROM {table.Quoted}");
        using var reader = command.ExecuteReader();
        var row = new object?[table.Columns.Count];
        while (reader.Read())
        {
            cancel.ThrowIfCancellationRequested();
            for (var index = 0; index < row.Length; index++)
            {
                row[index] = reader.IsDBNull(index) ? null : ReadValue(reader, index, table.Columns[index].Type);
            }

            yield return row;
        }
    }
}
