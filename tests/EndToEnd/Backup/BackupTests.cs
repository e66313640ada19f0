using System.Data;
using System.Net.Http.Json;
using Framewatch.Server;
using Framewatch.Settings;
using Microsoft.Data.Sqlite;

namespace Framewatch.EndToEndTests;

public sealed class BackupTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task The_oldest_release_goes_through_postgres_and_a_back_up_with_every_value_unchanged()
    {
        var release = new StoredRelease(StoredRelease.Versions.First(), Engine.Sqlite);
        await using var first = await release.CopyAsync();
        await using var postgres = new TestDatabase(Engine.Postgres);
        using (var sqlite = new SqliteTables(first.Data, besideServer: true))
        {
            // As if the newest channels had been deleted.
            sqlite.Scalar("UPDATE sqlite_sequence SET seq = 40 WHERE name = 'channels'");
        }

        var before = Dump(first.Data);

        await RunAsync("move", "--data", first.Data, "--database", postgres.Connection);
        await RunAsync("backup", folder.Path, "--data", first.Data, "--database", postgres.Connection);
        var file = Assert.Single(Directory.GetFileSystemEntries(folder.Path));
        await RunAsync("restore", file, "--data", folder["last"]);

        var stale = await ChildProcess.RunFramewatchAsync("backup", folder["stale.zip"], "--data", first.Data);
        Assert.Contains("moved to PostgreSQL", stale.Expect(2).Errors);
        var unmounted = await ChildProcess.RunFramewatchAsync("backup", folder["backups"], "--data", folder["last"]);
        Assert.Contains("there is no folder", unmounted.Expect(2).Errors);
        File.Delete(SqliteEngine.MovedMarkIn(first.Data));

        Assert.True(PrivateFiles.IsPrivate(file));
        Assert.Contains("sqlite_sequence|channels|40", before);
        Assert.Equal(before, Dump(first.Data));
        Assert.Equal(before, Dump(folder["last"]));
        await using var server = await release.ServeAsync(postgres);
        await release.AssertAnswersAsync(server);
        Assert.Equal(41, (await StoredHistory.CreateAsync(server, "New")).Run.ChannelId);
    }

    [Theory]
    [InlineData(Engine.Sqlite, Engine.Postgres)]
    [InlineData(Engine.Postgres, Engine.Sqlite)]
    public async Task A_back_up_of_a_busy_server_is_of_one_moment_and_brings_its_certificate(Engine from, Engine to)
    {
        await using var server = await TestServer.StartAsync(from, settings => settings with { Tls = new() { Always = true } });
        var writing = Task.Run(() => Backups.Write(server.Settings, folder["b.zip"], replace: false, default));
        for (var number = 0; !writing.IsCompleted; number++)
        {
            // Each adds a row to 'documents' and one to 'changes', in one transaction.
            var profile = new { overrides = new { plms = new { red = 5000 + number } } };
            (await server.Api.Http.PutAsJsonAsync($"profiles/p{number % 50}", profile)).EnsureSuccessStatusCode();
            await Task.Delay(10);
        }

        await writing;
        await using var target = new TestDatabase(to);
        Backups.Restore(target.Settings(), folder["b.zip"], replace: false, default);

        using (var tables = Tables.Of(target.Settings()))
        {
            Assert.Equal(
                $"{tables.Scalar("SELECT count(*) FROM changes")}",
                $"{tables.Scalar("SELECT coalesce(sum(version), 0) FROM documents")}");
            Assert.All(
                tables.ReadSchema()!.Tables.Where(table => table.Name is "servers" or "cluster_members"),
                table => Assert.Null(tables.Scalar($"SELECT 1 FROM {table.Quoted}")));
        }

        await using var restored = await TestServer.StartAsync(
            change: settings => settings with { Data = target.Data, Database = target.Connection, Tls = server.Settings.Tls });
        Assert.Equal(server.Fingerprint, restored.Fingerprint);
        Assert.Contains("stop", Assert.ThrowsAny<Exception>(
            () => Backups.Restore(target.Settings(), folder["b.zip"], replace: true, default)).Message);
    }

    private static async Task RunAsync(params string[] arguments) => (await ChildProcess.RunFramewatchAsync(arguments)).Expect(0);

    /// <summary>Every value as SQLite holds it, read with none of the code under test.</summary>
    private static List<string> Dump(string data)
    {
        using var connection = new SqliteConnection($"Data Source={SqliteEngine.PathIn(data)};Pooling=false");
        connection.Open();
        return
        [
            .. Rows("SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT LIKE '%EFMigrations%'")
                .SelectMany(table => Rows($"SELECT '{table}', * FROM {table}")).Order(StringComparer.Ordinal),
        ];

        List<string> Rows(string sql)
        {
            using var command = new SqliteCommand(sql, connection);
            using var reader = command.ExecuteReader();
            return [.. reader.Cast<IDataRecord>().Select(row => string.Join('|', Cells(row)))];
        }

        static IEnumerable<object> Cells(IDataRecord row) => Enumerable.Range(0, row.FieldCount).Select(index =>
            row[index] switch { byte[] bytes => Convert.ToHexString(bytes), DBNull => "NULL", var value => value });
    }
}
