using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Framewatch.Analysis;
using Framewatch.Protos;

namespace Framewatch.Harness;

/// <summary>A client of a server's HTTP API. Paths are relative to <c>/api/v1/</c>.</summary>
internal sealed class Api(Uri server, ServerAccess? access = null) : IDisposable
{
    public HttpClient Http { get; } = new((access ?? new()).CreateHandler(new SocketsHttpHandler { UseProxy = false }))
    {
        BaseAddress = new Uri(server, "/api/v1/"),
    };

    /// <summary>A time as a query's value.</summary>
    public static string Time(DateTimeOffset time) => $"{time.UtcDateTime:O}";

    /// <exception cref="HttpRequestException">The answer is not a success; the message holds its body.</exception>
    public async Task<JsonNode> GetAsync(string path)
    {
        using var response = await Http.GetAsync(path);
        var body = await response.Content.ReadAsStringAsync();
        return response.IsSuccessStatusCode
            ? JsonNode.Parse(body)!
            : throw new HttpRequestException($"GET {path}: {body}", null, response.StatusCode);
    }

    public async Task<JsonNode[]> ItemsAsync(string path) =>
        [.. (await GetAsync(path))["items"]!.AsArray().Select(item => item!)];

    /// <summary>Waits until the channel exists and is as wanted.</summary>
    public async Task<JsonNode> ChannelAsync(string name, Func<JsonNode, bool> wanted) => (await Wait.ForAsync(
        async () => (await ItemsAsync("channels")).FirstOrDefault(channel => (string?)channel["name"] == name),
        channel => channel is not null && wanted(channel),
        $"the channel '{name}' to be as wanted"))!;

    /// <summary>
    /// The lines of <c>frames.csv</c> without their last column, <c>utc</c>: what <c>analyze --frames</c> writes.
    /// </summary>
    public async Task<string[]> FramesAsync(string channel, string query = "") =>
    [
        .. (await Http.GetStringAsync($"channels/{Uri.EscapeDataString(channel)}/frames.csv{query}"))
            .Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line[..line.LastIndexOf(',')]),
    ];

    /// <summary>Switches the other alarms and the context off, so that tuning cannot change what a test sees.</summary>
    public Task WatchOnlyAsync(params string[] kinds) =>
        IgnoreContextAsync(AlarmKinds.All.Select(kind => kind.Name).Except(kinds));

    /// <summary>Has every fault raised after its plain hold time, for a test that needs an alarm and tests no rule.</summary>
    public async Task IgnoreContextAsync(IEnumerable<string>? switchedOff = null)
    {
        var alarms = (switchedOff ?? []).ToDictionary(kind => kind, _ => new { enabled = false });
        using var response = await Http.PutAsJsonAsync("profiles/default", new { overrides = new { alarms, context = false } });
        response.EnsureSuccessStatusCode();
    }

    public void Dispose() => Http.Dispose();
}
