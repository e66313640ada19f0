using System.Data.Common;
using Framewatch.Protos;
using Microsoft.Data.Sqlite;

namespace Framewatch.Server.Storage;

/// <param name="folder">A data folder. As the target of a copy it must be a new one.</param>
/// <param name="besideServer">False takes the folder's lock, which a running server holds.</param>
internal sealed class SqliteTables(string folder, bool besideServer) : Tables(new SqliteEngine(folder, besideServer))
{
    protected override string BeginSnapshot => "BEGIN DEFERRED";

    /// <exception cref="AdministrationException">The folder has no database.</exception>
    public static SqliteTables Existing(string folder, bool besideServer) =>
        !string.IsNullOrWhiteSpace(folder) && File.Exists(SqliteEngine.PathIn(folder))
            ? new SqliteTables(folder, besideServer)
            : throw new AdministrationException($"there is no database in '{folder}'; give the server's --data or --database");

    protected override void BeginWith(Schema schema)
    {
        // The file is a draft, which is thrown away on any failure. The first setting cannot be made once there are tables.
        Execute("PRAGMA auto_vacuum = FULL; PRAGMA synchronous = OFF");
        Db.Database.Migrate(schema.IdIn(Db));
        Execute("PRAGMA journal_mode = MEMORY; BEGIN");
    }

    protected override object ReadValue(DbDataReader row, int index, Type type) =>
        type == typeof(DateTimeOffset) ? Wire.FromMicroseconds(row.GetInt64(index))
        : type == typeof(Guid) ? row.GetGuid(index)
        : Convert.ChangeType(row.GetValue(index), type, provider: null);

    protected override long Write(StoredTable table, IEnumerable<object?[]> rows)
    {
        var values = table.Columns.Select((_, index) => new SqliteParameter { ParameterName = $"@p{index}" }).ToArray();
        using var insert = Command(
            $"INSERT INTO {table.Quoted} ({table.ColumnList}) VALUES ({string.Join(", ", values.Select(v => v.ParameterName))})");
        insert.Parameters.AddRange(values);
        long count = 0;
        foreach (var row in rows)
        {
            for (var index = 0; index < row.Length; index++)
            {
                values[index].Value = row[index] is DateTimeOffset time ? Wire.ToMicroseconds(time) : row[index] ?? DBNull.Value;
            }

            count += insert.ExecuteNonQuery();
        }

        return count;
    }

    protected override object? LastId(StoredTable table) =>
        Scalar($"SELECT seq FROM sqlite_sequence WHERE name = '{table.Name}'");

    protected override void SetLastId(StoredTable table, long id) => Execute(
        $"DELETE FROM sqlite_sequence WHERE name = '{table.Name}'; INSERT INTO sqlite_sequence VALUES ('{table.Name}', {id})");
}
