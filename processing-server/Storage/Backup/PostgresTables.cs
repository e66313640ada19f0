using System.Data.Common;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Migrations;
using Microsoft.EntityFrameworkCore.Storage;
using Npgsql;

namespace Framewatch.Server.Storage;

internal sealed class PostgresTables(string text) : Tables(new PostgresEngine(text))
{
    private const string OtherSessions = """
        SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()
        AND application_name IN ('framewatch', current_setting('application_name'))
        """;

    private readonly string connection = text;

    public bool Exists => Db.GetService<IRelationalDatabaseCreator>().Exists();

    public bool MayWrite => Scalar(
        "SELECT has_schema_privilege(current_schema(), 'CREATE') AND current_setting('transaction_read_only') = 'off'") is true;

    protected override string BeginSnapshot => "BEGIN ISOLATION LEVEL REPEATABLE READ, READ ONLY";

    public bool MayCreateDatabase()
    {
        var maintenance = PostgresEngine.Parse(connection);
        maintenance.Database = "postgres";
        using var other = new PostgresTables($"{maintenance}");
        return other.Scalar("SELECT rolcreatedb OR rolsuper FROM pg_roles WHERE rolname = current_user") is true;
    }

    public TimeSpan ClockAhead(TimeProvider time) =>
        (DateTime)Scalar("SELECT clock_timestamp()")! - time.GetUtcNow().UtcDateTime;

    /// <summary>Makes the database if it is missing, and checks that no server is using it.</summary>
    public void Claim()
    {
        if (!Exists)
        {
            Db.GetService<IRelationalDatabaseCreator>().Create();
        }

        // The sessions of a server that has just stopped take a moment to go.
        for (var tries = 0; Scalar(OtherSessions) is not 0L; tries++)
        {
            if (tries == 10)
            {
                throw new AdministrationException($"a Framewatch server is using {Title}; stop every server first");
            }

            Thread.Sleep(100);
        }
    }

    protected override void BeginWith(Schema schema)
    {
        // PostgreSQL can take back the dropping of a table, so the old installation lasts until the new one is whole.
        var old = ReadSchema()?.Tables.Select(table => table.Quoted) ?? [];
        Execute("BEGIN; SET LOCAL lock_timeout = '30s'");
        Execute($"DROP TABLE IF EXISTS {string.Join(", ", old.Append($"\"{HistoryRepository.DefaultTableName}\""))}");
        Execute(Db.GetService<IMigrator>().GenerateScript(null, schema.IdIn(Db), MigrationsSqlGenerationOptions.NoTransactions));
    }

    protected override object ReadValue(DbDataReader row, int index, Type type) =>
        type == typeof(DateTimeOffset) ? row.GetFieldValue<DateTimeOffset>(index) : row.GetValue(index);

    protected override long Write(StoredTable table, IEnumerable<object?[]> rows)
    {
        using var import = ((NpgsqlConnection)Db.Database.GetDbConnection())
            .BeginBinaryImport($"COPY {table.Quoted} ({table.ColumnList}) FROM STDIN (FORMAT BINARY)");
        import.Timeout = TimeSpan.FromMinutes(10);
        foreach (var row in rows)
        {
            import.StartRow();
            foreach (var value in row)
            {
                // SQLite's text may hold the character 0, and PostgreSQL's may not.
                import.Write(value is string text ? text.Replace('\0', '\uFFFD') : value ?? DBNull.Value);
            }
        }

        return (long)import.Complete();
    }

    protected override object? LastId(StoredTable table) =>
        Scalar($"SELECT pg_sequence_last_value(pg_get_serial_sequence('{table.Quoted}', '{table.Counter}'))");

    protected override void SetLastId(StoredTable table, long id) =>
        Scalar($"SELECT setval(pg_get_serial_sequence('{table.Quoted}', '{table.Counter}'), {Math.Max(id, 1)}, {id > 0})");
}
