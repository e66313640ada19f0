using System.Text;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Storage;

namespace Framewatch.Server.Storage;

internal static class Upsert
{
    /// <summary>SQLite looks each parameter up by name, which gets slow in a long statement.</summary>
    private const int RowsAtOnce = 25;

    /// <summary>
    /// Inserts rows, or replaces those that have their keys, at once and within the open transaction. EF has no such
    /// statement, and its change tracking costs several times as much. No two of the rows may share a key.
    /// </summary>
    public static Task UpsertAsync<T>(this FramewatchDb db, IEnumerable<T> rows, CancellationToken cancel)
        where T : class => InsertAsync(db, rows, replace: true, cancel);

    /// <summary>The same, but a row that is there already stays as it is.</summary>
    public static Task InsertNewAsync<T>(this FramewatchDb db, IEnumerable<T> rows, CancellationToken cancel)
        where T : class => InsertAsync(db, rows, replace: false, cancel);

    private static async Task InsertAsync<T>(FramewatchDb db, IEnumerable<T> rows, bool replace, CancellationToken cancel)
        where T : class
    {
        var entity = db.Model.FindEntityType(typeof(T))!;
        var columns = entity.GetProperties().ToList();
        foreach (var chunk in rows.Chunk(RowsAtOnce))
        {
            await using var command = db.Database.GetDbConnection().CreateCommand();
            command.Transaction = db.Database.CurrentTransaction!.GetDbTransaction();
            command.CommandText = Statement(entity, columns, chunk.Length, replace);
            foreach (var row in chunk)
            {
                columns.ForEach(column => command.Parameters.Add(column.GetRelationalTypeMapping().CreateParameter(
                    command, $"@p{command.Parameters.Count}", column.GetGetter().GetClrValue(row), column.IsNullable)));
            }

            await command.ExecuteNonQueryAsync(cancel);
        }
    }

    /// <summary>Both databases write it alike. Every name comes from the model.</summary>
    private static string Statement(IEntityType entity, List<IProperty> columns, int rows, bool replace)
    {
        var sql = new StringBuilder(
            $"INSERT INTO \"{entity.GetTableName()}\" ({string.Join(',', columns.Select(Name))}) VALUES ");
        for (var at = 0; at < rows * columns.Count; at++)
        {
            sql.Append(at == 0 ? "(@p" : at % columns.Count == 0 ? "),(@p" : ",@p").Append(at);
        }

        if (!replace)
        {
            return sql.Append(") ON CONFLICT DO NOTHING").ToString();
        }

        return sql.Append(") ON CONFLICT (").AppendJoin(',', entity.FindPrimaryKey()!.Properties.Select(Name))
            .Append(") DO UPDATE SET ")
            .AppendJoin(',', columns.Where(column => !column.IsPrimaryKey()).Select(Name)
                .Select(name => $"{name}=excluded.{name}"))
            .ToString();

        static string Name(IProperty column) => $"\"{column.GetColumnName()}\"";
    }
}
