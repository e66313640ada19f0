using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Migrations;
using Npgsql.EntityFrameworkCore.PostgreSQL.Metadata;

namespace Framewatch.Server.Storage;

/// <summary>A column, with the type that its values have on their way between two databases.</summary>
internal sealed record StoredColumn(string Name, Type Type);

/// <summary><c>Counter</c> names the column that the database numbers by itself, if there is one.</summary>
internal sealed record StoredTable(string Name, IReadOnlyList<StoredColumn> Columns, string? Counter)
{
    public string Quoted => $"\"{Name}\"";

    public string ColumnList => string.Join(", ", Columns.Select(column => $"\"{column.Name}\""));

    /// <summary>Its rows are about the servers that are running, and mean nothing at another place or time.</summary>
    public bool IsTransient => Name is "servers" or "cluster_members" or "cluster_version";

    /// <summary>A server fills it by merely starting.</summary>
    public bool IsBookkeeping => IsTransient || Name is "access_revision" or "cookie_keys" or "metric_sets";
}

/// <summary>
/// The tables as they were after one migration, each after those that it points to. They come from the model that EF keeps
/// with the migration, so a new table needs no code here, and an older database is read without being upgraded.
/// </summary>
internal sealed record Schema(string Migration, IReadOnlyList<StoredTable> Tables)
{
    /// <summary>A migration's ids differ between the two databases, in the time that they begin with.</summary>
    public static string NameOf(string id) => id[(id.IndexOf('_', StringComparison.Ordinal) + 1)..];

    public static Schema After(string migration)
    {
        // PostgreSQL's model has the exact types. SQLite's would give a time as a number.
        using var db = new PostgresDb(new DbContextOptionsBuilder<PostgresDb>().UseNpgsql().Options);
        var known = db.GetService<IMigrationsAssembly>();
        var type = known.Migrations.Single(pair => NameOf(pair.Key) == migration).Value;
        var model = known.CreateMigration(type, db.Database.ProviderName!).TargetModel;
        var tables = db.GetService<IModelRuntimeInitializer>().Initialize(model).GetRelationalModel().Tables;
        return new Schema(migration, [.. tables.OrderBy(Depth).Select(Describe)]);
    }

    public string IdIn(FramewatchDb db) => db.Database.GetMigrations().Single(id => NameOf(id) == Migration);

    private static int Depth(ITable table) => table.ForeignKeyConstraints
        .Where(key => key.PrincipalTable != table).Select(key => 1 + Depth(key.PrincipalTable)).DefaultIfEmpty().Max();

    private static StoredTable Describe(ITable table) => new(
        table.Name,
        [.. table.Columns.Select(column => new StoredColumn(column.Name, column.ProviderClrType))],
        table.Columns.SingleOrDefault(column => column.PropertyMappings.Any(mapping => IsCounter(mapping.Property)))?.Name);

    private static bool IsCounter(IProperty property) =>
        NpgsqlPropertyExtensions.GetValueGenerationStrategy(property) != NpgsqlValueGenerationStrategy.None;
}
