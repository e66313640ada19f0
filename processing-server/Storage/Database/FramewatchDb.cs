using System.Text.Json;
using Microsoft.EntityFrameworkCore.Design;
using Microsoft.EntityFrameworkCore.Storage.ValueConversion;

namespace Framewatch.Server.Storage;

/// <summary>
/// The model that both databases share. A feature adds a table by keeping an <see cref="IEntityTypeConfiguration{T}"/>
/// in its own folder, and reaches it with <see cref="DbContext.Set{T}()"/>. After a change, run <c>tools/migrations/add</c>.
/// </summary>
internal abstract class FramewatchDb(DbContextOptions options) : DbContext(options)
{
    protected override void ConfigureConventions(ModelConfigurationBuilder configurationBuilder) =>
        // By name, so that adding or reordering members never changes what a stored row means.
        configurationBuilder.Properties<Enum>().HaveConversion<string>().HaveMaxLength(32);

    protected override void OnModelCreating(ModelBuilder modelBuilder)
    {
        modelBuilder.ApplyConfigurationsFromAssembly(typeof(FramewatchDb).Assembly);
        foreach (var property in modelBuilder.Model.GetEntityTypes().SelectMany(entity => entity.GetProperties()))
        {
            property.SetColumnName(JsonNamingPolicy.SnakeCaseLower.ConvertName(property.Name));
        }
    }
}

internal sealed class SqliteDb(DbContextOptions<SqliteDb> options) : FramewatchDb(options)
{
    protected override void ConfigureConventions(ModelConfigurationBuilder configurationBuilder)
    {
        base.ConfigureConventions(configurationBuilder);
        configurationBuilder.Properties<DateTimeOffset>().HaveConversion<AsMicroseconds>();
    }

    // SQLite has no type for time that it can compare and sort.
    private sealed class AsMicroseconds() : ValueConverter<DateTimeOffset, long>(
        time => Protos.Wire.ToMicroseconds(time), stored => Protos.Wire.FromMicroseconds(stored));

    private sealed class ForMigrations : IDesignTimeDbContextFactory<SqliteDb>
    {
        public SqliteDb CreateDbContext(string[] args) => new(new DbContextOptionsBuilder<SqliteDb>().UseSqlite().Options);
    }
}

internal sealed class PostgresDb(DbContextOptions<PostgresDb> options) : FramewatchDb(options)
{
    protected override void ConfigureConventions(ModelConfigurationBuilder configurationBuilder)
    {
        base.ConfigureConventions(configurationBuilder);
        configurationBuilder.Properties<DateTimeOffset>().HaveConversion<AsUtc>();
    }

    // Npgsql refuses any other offset.
    private sealed class AsUtc()
        : ValueConverter<DateTimeOffset, DateTimeOffset>(time => time.ToUniversalTime(), stored => stored);

    private sealed class ForMigrations : IDesignTimeDbContextFactory<PostgresDb>
    {
        public PostgresDb CreateDbContext(string[] args) => new(new DbContextOptionsBuilder<PostgresDb>().UseNpgsql().Options);
    }
}
