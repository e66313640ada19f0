using System.IO.Compression;
using System.Net;
using System.Net.Sockets;
using Framewatch.Server;

namespace Framewatch.EndToEndTests;

public sealed class RestoreRefusalTests : IAsyncLifetime, IDisposable
{
    private readonly TempFolder folder = new();
    private TestDatabase source = null!;

    private string Good => folder["good.zip"];

    public async Task InitializeAsync()
    {
        source = await new StoredRelease(StoredRelease.Versions.First(), Engine.Sqlite).CopyAsync();
        Backups.Write(source.Settings(), Good, replace: false, default);
    }

    public async Task DisposeAsync() => await source.DisposeAsync();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_wrong_or_damaged_file_is_named_as_such_and_changes_nothing()
    {
        var (whole, database) = (File.ReadAllBytes(Good), File.ReadAllBytes(SqliteEngine.PathIn(source.Data)));
        var flipped = whole.ToArray();
        flipped[whole.Length / 2] ^= 1;
        ZipFile.CreateFromDirectory(Directory.CreateDirectory(folder["nothing"]).FullName, folder["other.zip"]);
        (byte[] Bytes, string Said)[] files =
        [
            ([], "is empty"), (whole[..(whole.Length / 2)], "cut short"), (whole[..^1], "cut short"), (flipped, "checksum"),
            (database, "is a SQLite database"), ("-- PostgreSQL database dump"u8.ToArray(), "not a back-up"),
            (File.ReadAllBytes(folder["other.zip"]), "not a back-up"),
        ];

        foreach (var (bytes, said) in files)
        {
            File.WriteAllBytes(folder["bad.zip"], bytes);
            Refused(said, () => Backups.Check(folder["bad.zip"], default));
            Refused(said, () => Backups.Restore(source.Settings(), folder["bad.zip"], replace: true, default));
        }

        Refused("does not exist", () => Backups.Check(folder["absent.zip"], default));
        Assert.Equal(database, File.ReadAllBytes(SqliteEngine.PathIn(source.Data)));
        Assert.Empty(Directory.GetDirectories(source.Data));
    }

    [Fact]
    public void A_back_up_replaces_only_a_back_up_and_leaves_nothing_when_it_is_interrupted()
    {
        var whole = File.ReadAllBytes(Good);

        Refused("--force", () => Backups.Write(source.Settings(), Good, replace: false, default));
        Refused(
            "not a back-up", () => Backups.Write(source.Settings(), SqliteEngine.PathIn(source.Data), replace: true, default));
        Refused("no database", () => Backups.Write(new() { Data = folder["none"] }, folder["x.zip"], replace: false, default));
        Assert.Throws<OperationCanceledException>(
            () => Backups.Write(source.Settings(), Good, replace: true, new(canceled: true)));

        Assert.Equal([Good], Directory.GetFileSystemEntries(folder.Path));
        Assert.Equal(whole, File.ReadAllBytes(Good));
    }

    [Fact]
    public async Task A_pipe_or_a_link_is_never_replaced()
    {
        await using var make = new ChildProcess("mkfifo", [folder["pipe"]]);
        (await make.FinishAsync()).Expect(0);
        File.CreateSymbolicLink(folder["link"], Good);

        Refused("not a back-up", () => Backups.Write(source.Settings(), folder["pipe"], replace: true, default));
        Refused("is a link", () => Backups.Write(source.Settings(), folder["link"], replace: true, default));
        Refused("not an ordinary file", () => Backups.Check(folder["pipe"], default));
        Assert.True(Backups.Check(folder["link"], default).Rows > 100);
    }

    [Fact]
    public void A_database_that_is_replaced_is_kept_even_if_it_cannot_be_read()
    {
        Refused("--force", () => Backups.Restore(source.Settings(), Good, replace: false, default));
        File.WriteAllText(SqliteEngine.PathIn(source.Data), "what a failing disk has left of a database");
        Refused("--force", () => Backups.Restore(source.Settings(), Good, replace: false, default));

        var (_, keptIn) = Backups.Restore(source.Settings(), Good, replace: true, default);

        Assert.StartsWith("what a failing disk", File.ReadAllText(SqliteEngine.PathIn(keptIn!)));
        Assert.Equal(3L, Channels(source));
    }

    [Fact]
    public async Task Postgres_is_replaced_only_when_forced_and_then_wholly_or_not_at_all()
    {
        await using var postgres = new TestDatabase(Engine.Postgres);
        var move = source.Settings() with { Database = postgres.Connection };
        Backups.Restore(postgres.Settings(), Good, replace: false, default);
        Change("DELETE FROM channels WHERE name = 'Absent'");
        Change("UPDATE test_tags SET value = 'a' || char(0)");
        Refused("--force", () => Backups.Move(move, replace: false, default));

        // SQLite does not hold a column to its length, and this table is copied late.
        Change("UPDATE gaps SET cause = hex(zeroblob(40))");
        Assert.Throws<IOException>(() => Backups.Move(move, replace: true, default));
        Assert.Equal(3L, Channels(postgres));

        Change("DELETE FROM gaps");
        Backups.Move(move, replace: true, default);
        Assert.Equal(2L, Channels(postgres));

        File.Delete(SqliteEngine.MovedMarkIn(source.Data));
        Change("INSERT INTO __EFMigrationsHistory VALUES ('29990101000000_Later', '10.0.0')");
        Refused("newer", () => Backups.Move(move, replace: true, default));
        BackupFile.Write(folder["newer.zip"], SqliteEngine.PathIn(source.Data), source.Data, default, 0, default);
        Refused("newer", () => Backups.Restore(postgres.Settings(), folder["newer.zip"], replace: true, default));
    }

    [Fact]
    public void A_postgres_that_refuses_the_connection_is_named_without_its_password()
    {
        // Bound but not listening, so that connections to it are refused.
        using var closed = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        closed.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        var move = source.Settings() with { Database = $"postgres://u:hunter2@{closed.LocalEndPoint}/tv" };

        var said = Assert.Throws<IOException>(() => Backups.Move(move, replace: false, default)).Message;

        Assert.StartsWith($"the database tv on {closed.LocalEndPoint} failed", said);
        Assert.DoesNotContain("hunter2", said);
    }

    private static void Refused(string said, Func<object> work) =>
        Assert.Contains(said, Assert.Throws<AdministrationException>(work).Message);

    private static object? Channels(TestDatabase database)
    {
        using var tables = Tables.Of(database.Settings());
        return tables.Scalar("SELECT count(*) FROM channels");
    }

    private void Change(string sql)
    {
        using var tables = Tables.Of(source.Settings());
        tables.Scalar(sql);
    }
}
