using Framewatch.Server;
using Framewatch.Settings;

namespace Framewatch.EndToEndTests;

public sealed class ServerSettingsTests
{
    private static readonly string Shipped = Path.Combine(AppContext.BaseDirectory, "server.yaml");

    [Fact]
    public void The_shipped_file_equals_the_defaults() => Assert.Equal(new ServerSettings(), ServerSettingsFile.Read(Shipped));

    [Fact]
    public void Variables_override_the_file()
    {
        var settings = ServerSettingsFile.Read(
            Shipped,
            new Dictionary<string, string> { ["FRAMEWATCH_HTTP_PORT"] = "80", ["FRAMEWATCH_RETENTION_FRAMES_SIZE"] = "1,5 TB" });
        Assert.Equal(
            (80, 1_500_000_000_000, TimeSpan.FromDays(7)),
            (settings.HttpPort, settings.Retention.Frames.Bytes, settings.Retention.Frames.Age));
    }

    [Fact]
    public void Every_mistake_is_reported_with_its_line_and_an_age_without_its_unit_deletes_nothing()
    {
        using var folder = new TempFolder();
        File.WriteAllText(
            folder["server.yaml"], "http_prot: 80\nthreads: many\nretention:\n  frames:\n    age: 30\n    size: 10\n");
        var problems = Assert.Throws<SettingsException>(() => ServerSettingsFile.Read(folder["server.yaml"])).Problems;
        Assert.Equal([1, 2, 5, 6], problems.Select(problem => problem.Line));
        Assert.Contains("http_port", problems[0].Message);
    }

    [Fact]
    public void A_database_url_reads_like_a_connection_string()
    {
        var parsed = PostgresEngine.Parse("postgresql://tv%40lab:p%3Bw:d@db.lab:6432/frame%20watch?sslmode=verify-full");
        Assert.Equal(
            ("db.lab", 6432, "frame watch", "tv@lab", "p;w:d", Npgsql.SslMode.VerifyFull),
            (parsed.Host, parsed.Port, parsed.Database, parsed.Username, parsed.Password, parsed.SslMode));
    }
}
