using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using Framewatch.Server;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;

namespace Framewatch.EndToEndTests;

/// <summary>A database that a release wrote, with its API's answers. See <c>scripts/store-release</c>.</summary>
internal sealed class StoredRelease
{
    private static readonly string Folder = Checkout.PathOf("tests/EndToEnd/Stored");

    /// <summary>Asking changes the first, and the others hold defaults, which a release may tune.</summary>
    private static readonly string[] MayChange = ["last_used_at", "inherited", "effective"];

    private readonly (string Version, Engine Engine) of;
    private readonly JsonNode record;

    public StoredRelease(string version, Engine engine)
    {
        of = (version, engine);
        record = JsonNode.Parse(Unpack("json"))!;
    }

    public static IEnumerable<string> Versions =>
        new DirectoryInfo(Folder).GetDirectories("*.*.*").Select(folder => folder.Name).OrderBy(Version.Parse);

    public string Secret(string name) => (string)record["secrets"]![name]!;

    public async Task<TestDatabase> CopyAsync()
    {
        var copy = new TestDatabase(of.Engine);
        if (of.Engine == Engine.Sqlite)
        {
            await File.WriteAllBytesAsync(SqliteEngine.PathIn(copy.Data), Unpack("db"));
            return copy;
        }

        using (var empty = new PostgresTables(copy.Connection))
        {
            empty.Claim();
        }

        await using var source = NpgsqlDataSource.Create(PostgresEngine.Parse(copy.Connection));
        await using var dump = source.CreateCommand(Encoding.UTF8.GetString(Unpack("sql")));
        await dump.ExecuteNonQueryAsync();
        return copy;
    }

    /// <summary>The server's clock is set to just after the release wrote, so that nothing has expired.</summary>
    public Task<TestServer> ServeAsync(TestDatabase copy) => TestServer.StartAsync(
        change: settings => settings with { Data = copy.Data, Database = copy.Connection },
        services: services => services.AddSingleton<TimeProvider>(
            new ShiftedClock { Shift = ((DateTimeOffset)record["made_at"]!).AddMinutes(1) - DateTimeOffset.UtcNow }));

    /// <summary>Repeats every recorded request. An answer may gain fields and columns, and lose nothing.</summary>
    public async Task AssertAnswersAsync(TestServer server)
    {
        using var api = server.With(Secret("admin"));
        List<string> lost = [];
        foreach (var (path, then) in record["answers"]!.AsObject())
        {
            using var response = await api.Http.GetAsync(path);
            var body = await response.Content.ReadAsByteArrayAsync();
            lost.AddRange(
                !response.IsSuccessStatusCode || body.Length == 0 ? [$"{path}: {response.StatusCode}"]
                : then!["json"] is { } json ? Lost(path, json, JsonNode.Parse(body))
                : then["csv"] is { } csv ? Lost(path, Columns($"{csv}"), Columns(Encoding.UTF8.GetString(body)))
                : then["sha256"] is { } hash ? Lost(path, hash, Convert.ToHexStringLower(SHA256.HashData(body)))
                : []);
        }

        Assert.True(lost.Count == 0, string.Join('\n', lost.Take(20)));
    }

    private static IEnumerable<string> Lost(string place, JsonNode? then, JsonNode? now) => (then, now) switch
    {
        (JsonObject fields, JsonObject present) => fields.Where(field => !MayChange.Contains(field.Key)).SelectMany(field =>
            present.ContainsKey(field.Key)
                ? Lost($"{place} {field.Key}", field.Value, present[field.Key])
                : [$"{place} {field.Key} is gone"]),
        (JsonArray items, JsonArray present) => items.Count == present.Count
            ? items.SelectMany((item, index) => Lost($"{place}[{index}]", item, present[index]))
            : [$"{place} had {items.Count} items, and has {present.Count}"],
        _ => JsonNode.DeepEquals(then, now) ? [] : [$"{place} was {then?.ToJsonString()}, and is {now?.ToJsonString()}"],
    };

    /// <summary>No recorded cell holds a comma or a line break before its row's last column.</summary>
    private static JsonObject Columns(string csv)
    {
        var lines = csv.TrimStart('\uFEFF').Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
        var names = lines[0].Split(',');
        var rows = lines[1..].Select(line => line.Split(',', names.Length)).ToList();
        return new(names.Select((name, index) =>
            KeyValuePair.Create(name, (JsonNode?)new JsonArray([.. rows.Select(row => (JsonNode)row[index])]))));
    }

    private byte[] Unpack(string kind)
    {
        var path = Path.Combine(Folder, of.Version, $"{$"{of.Engine}".ToLowerInvariant()}.{kind}.gz");
        using var packed = new GZipStream(File.OpenRead(path), CompressionMode.Decompress);
        using var bytes = new MemoryStream();
        packed.CopyTo(bytes);
        return bytes.ToArray();
    }
}
