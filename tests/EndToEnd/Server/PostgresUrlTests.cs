using System.Net;
using System.Net.Sockets;
using Framewatch.Server;
using Microsoft.EntityFrameworkCore;
using Npgsql;

namespace Framewatch.EndToEndTests;

public sealed class PostgresUrlTests
{
    [Theory]
    [InlineData("postgres://db/tv?connect_timeout=7&application_name=a%20b", "Timeout=7;Application Name=a b")]
    [InlineData("postgres://db/tv?sslmode=require&sslrootcert=/a+b.pem", "SSL Mode=VerifyCA;Root Certificate=/a+b.pem")]
    [InlineData("postgres://db/tv?sslrootcert=system", "SSL Mode=VerifyFull")]
    [InlineData("postgres://db/tv?sslcert=/c&sslkey=/k&sslpassword=p", "SSL Certificate=/c;SSL Key=/k;SSL Password=p")]
    [InlineData("postgres://db/tv?channel_binding=require&gssencmode=prefer", "Channel Binding=Require;GssEncryptionMode=Prefer")]
    [InlineData("postgres://db/tv?keepalives=1&keepalives_idle=9&keepalives_count=3", "TCP Keepalive=true;TCP Keepalive Time=9")]
    [InlineData("postgres://db/tv?target_session_attrs=read-write&require_auth=scram-sha-256", "Require Auth=ScramSHA256")]
    [InlineData("postgres://a:1,[::1],b:3/tv", "Host=a:1,[::1]:5432,b:3;Target Session Attributes=primary")]
    [InlineData("postgres://[::1]:6432/tv", "Host=::1;Port=6432")]
    [InlineData("postgres://u:p@ss@db/tv", "Host=db;Username=u;Password=p@ss")]
    [InlineData("postgres://%2Frun%2Fpostgresql/tv", "Host=/run/postgresql")]
    [InlineData("postgresql:///?host=/run/pg&port=7&dbname=tv&user=u@x", "Host=/run/pg;Port=7;Database=tv;Username=u@x")]
    [InlineData("postgres://db/tv?Maximum+Pool+Size=5&Application+Name=a+b", "Maximum Pool Size=5;Application Name=a b")]
    [InlineData(@"host=db port = 7 dbname=tv password='a; \'b'", "Host=db;Port=7;Database=tv;Password=\"a; 'b\"")]
    [InlineData("host=db; database=tv; password=a b=c", "Host=db;Database=tv;Password=a b=c")]
    public void Libpqs_parameters_mean_what_they_do_to_libpq(string connection, string expected)
    {
        var (parsed, wanted) = (PostgresEngine.Parse(connection), new NpgsqlConnectionStringBuilder(expected));

        Assert.All(wanted.Keys, key => Assert.Equal(wanted[key], parsed[key]));
    }

    [Theory]
    [InlineData("postgres://u:secret@db/tv?sslrotcert=a", "'sslrotcert'")]
    [InlineData("postgres://u:secret@db/tv?sslcrl=a", "'sslcrl'")]
    [InlineData("postgres://u:secret@db/tv?connect_timeout=secret", "'connect_timeout'")]
    [InlineData("postgres://u:secret@a,b/tv?target_session_attrs=standby", "'target_session_attrs'")]
    [InlineData("postgres://u:secret@a,b,c/tv?port=1,2", "one for each host")]
    [InlineData("postgres://u:secret@db:99999/tv", "not a PostgreSQL connection")]
    [InlineData("postgres://u:a?secret=1@db/tv", "not a PostgreSQL connection")]
    public void What_cannot_be_honoured_is_named_and_no_secret_is(string connection, string expected)
    {
        var message = Assert.Throws<ServerStartException>(() => PostgresEngine.Parse(connection)).Message;

        Assert.Contains(expected, message);
        Assert.DoesNotContain("secret", message);
    }

    [Fact]
    public async Task A_server_starts_on_the_host_that_answers_with_the_urls_name_and_options()
    {
        // It is bound and does not listen, so it refuses connections.
        using var away = new Socket(SocketType.Stream, ProtocolType.Tcp);
        away.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        var port = ((IPEndPoint)away.LocalEndPoint!).Port;
        await using var server = await TestServer.StartAsync(Engine.Postgres, settings =>
        {
            var real = new NpgsqlConnectionStringBuilder(settings.Database);
            var (user, password) = (Uri.EscapeDataString(real.Username ?? ""), Uri.EscapeDataString(real.Password ?? ""));
            return settings with
            {
                Database = $"postgres://{user}:{password}@127.0.0.1:{port},{Uri.EscapeDataString(real.Host!)}:{real.Port}/"
                    + $"{real.Database}?target_session_attrs=read-write&connect_timeout=60&application_name=probe"
                    + "&options=-c%20work_mem%3D5MB",
            };
        });

        await using var db = server.Get<Database>().Read();
        Assert.Equal(
            ["probe 5MB"],
            await db.Database.SqlQueryRaw<string>(
                "SELECT current_setting('application_name') || ' ' || current_setting('work_mem')").ToListAsync());
    }
}
