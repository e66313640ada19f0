using System.Text;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Storage;

namespace Framewatch.Server;

internal static class Upsert
{
    /// <summary>SQLite looks each parameter up by name, which gets slow in a long statement.</summary>
    private const int RowsAtOnce = 25;

    /// <summary>
    /// Inserts rows, or replaces those that have their keys, at once and within the open transaction. EF has no such
    /// statement, and its change tracking costs several times as much. No two of the rows may share a key.
    /// </summary>
    public static async Task UpsertAsync<T>(this FramewatchDb db, IEnumerable<T> rows, CancellationToken cancel)
        where T : class
    {
        var entity = db.Model.FindEntityType(typeof(T))!;
        var columns = entity.GetProperties().ToList();
        foreach (var chunk in rows.Chunk(RowsAtOnce))
        {
            await using var command = db.Database.GetDbConnection().CreateCommand();
            command.Transaction = db.Database.CurrentTransaction!.GetDbTransaction();
            command.CommandText = Statement(entity, columns, chunk.Length);
            foreach (var row in chunk)
            {
                columns.ForEach(column => command.Parameters.Add(column.GetRelationalTypeMapping().CreateParameter(
                    command, $"@p{command.Parameters.Count}", column.GetGetter().GetClrValue(row), column.IsNullable)));
            }

            await command.ExecuteNonQueryAsync(cancel);
        }
    }

    /// <summary>Both databases write it alike. Every name comes from the model.</summary>
    private static string Statement(IEntityType entity, List<IProperty> columns, int rows)
    {
        var sql = new StringBuilder(
            $"INSERT INTO \"{entity.GetTableName()}\" ({string.Join(',', columns.Select(Name))}) VALUES ");
        for (var at = 0; at < rows * columns.Count; at++)
        {
            sql.Append(at == 0 ? "(@p" : at % columns.Count == 0 ? "),(@p" : ",@p").Append(at);
        }

        return sql.Append(") ON CONFLICT (").AppendJoin(',', entity.FindPrimaryKey()!.Properties.Select(Name))
            .Append(") DO UPDATE SET ")
            .AppendJoin(',', columns.Where(column => !column.IsPrimaryKey()).Select(Name)
                .Select(name => $"{name}=excluded.{name}"))
            .ToString();

        static string Name(IProperty column) => $"\"{column.GetColumnName()}\"";
    }
}
