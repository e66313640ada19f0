using System.Net;
using System.Text;
using System.Text.Json.Nodes;

namespace Framewatch.EndToEndTests;

/// <summary>Requests that change something. JSON is written with single quotes, to keep it readable.</summary>
internal static class Requests
{
    public static async Task<(HttpStatusCode Status, JsonNode? Body)> ChangeAsync(
        this Api api, string method, string path, string? json = null)
    {
        using var request = new HttpRequestMessage(new HttpMethod(method), path);
        request.Content = json is null ? null : new StringContent(json.Replace('\'', '"'), Encoding.UTF8, "application/json");
        using var response = await api.Http.SendAsync(request);
        var body = await response.Content.ReadAsStringAsync();
        return (response.StatusCode, body.Length > 0 ? JsonNode.Parse(body) : null);
    }

    public static async Task<JsonNode?> AcceptsAsync(this Api api, string method, string path, string? json = null)
    {
        var (status, body) = await api.ChangeAsync(method, path, json);
        Assert.True(status is HttpStatusCode.OK or HttpStatusCode.NoContent, $"{method} {path}: {body}");
        return body;
    }

    public static async Task RefusesAsync(this Api api, int status, string cause, string method, string path, string? json = null)
    {
        var answer = await api.ChangeAsync(method, path, json);
        Assert.Contains(cause, (string?)answer.Body?["detail"]);
        Assert.Equal(status, (int)answer.Status);
    }
}
