using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using Framewatch.Protos;
using Framewatch.Testing;

namespace Framewatch.Cli;

/// <summary>The routes of test runs. Every failure becomes a <see cref="CommandException"/> of one line.</summary>
internal sealed class TestClient(Uri server, ServerAccess access) : IDisposable
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromSeconds(0.5);

    /// <summary>How long after a run's end a server that is away is waited for.</summary>
    private static readonly TimeSpan RestartTimeout = TimeSpan.FromSeconds(60);

    private readonly HttpClient http = new(access.CreateHandler(
        new SocketsHttpHandler { ConnectTimeout = TimeSpan.FromSeconds(10), UseProxy = !server.IsLoopback }))
    {
        BaseAddress = new Uri($"{server.GetLeftPart(UriPartial.Path).TrimEnd('/')}/api/v1/"),
        Timeout = TimeSpan.FromSeconds(30),
    };

    private string Origin => $"{server.Scheme}://{server.Authority}";

    public Uri PageOf(TestRun run) => new($"{Origin}{server.AbsolutePath.TrimEnd('/')}/tests/{run.Id}");

    public async Task<TestRun> StartAsync(object request, CancellationToken cancel) =>
        Read(await SendAsync(HttpMethod.Post, "test-runs", request, cancel));

    /// <summary>Waits for the verdict, also through a restart of the server.</summary>
    public async Task<TestRun> WaitAsync(TestRun run, CancellationToken cancel)
    {
        var end = DateTimeOffset.UtcNow.AddSeconds(run.DurationS);
        for (var lastContact = end; run.Verdict is null;)
        {
            await Task.Delay(PollInterval, cancel);
            try
            {
                run = Read(await GetAsync($"test-runs/{run.Id}", cancel));
                lastContact = DateTimeOffset.UtcNow > end ? DateTimeOffset.UtcNow : end;
            }
            catch (CommandException away)
                when (away.ExitCode == ExitCode.RigFailed && DateTimeOffset.UtcNow < lastContact + RestartTimeout)
            {
                // The run goes on without us.
            }
        }

        return run;
    }

    public Task<byte[]> GetAsync(string path, CancellationToken cancel) => SendAsync(HttpMethod.Get, path, null, cancel);

    public async Task<byte[]> SendAsync(HttpMethod method, string path, object? body, CancellationToken cancel)
    {
        try
        {
            using var request = new HttpRequestMessage(method, path);
            request.Content = body is null ? null : JsonContent.Create(body, options: CommandJson.Options);
            using var response = await http.SendAsync(request, cancel);
            var answer = await response.Content.ReadAsByteArrayAsync(cancel);
            var isTemporary = response.StatusCode is >= HttpStatusCode.InternalServerError or HttpStatusCode.TooManyRequests;
            return response.IsSuccessStatusCode
                ? answer
                : throw new CommandException(
                    Detail(answer) ?? $"{NotTheApi} (it answered {(int)response.StatusCode})",
                    isTemporary ? ExitCode.RigFailed : ExitCode.Unusable);
        }
        catch (HttpRequestException error) when (ServerAccess.CertificateProblem(error) is { } problem)
        {
            throw new CommandException(problem);
        }
        catch (Exception error)
            when (error is HttpRequestException or OperationCanceledException && !cancel.IsCancellationRequested)
        {
            var cause = error is HttpRequestException ? error.GetBaseException().Message : "it did not answer in time";
            var hint = server.IsDefaultPort ? "; no port was given, and a server's own is 7080" : "";
            throw new CommandException(
                $"cannot reach the server at {Origin}: {cause.ReplaceLineEndings(" ")}{hint}", ExitCode.RigFailed);
        }
    }

    public void Dispose() => http.Dispose();

    private string NotTheApi =>
        $"{Origin} is not Framewatch's API; --server takes the address of the page, by default on port 7080";

    private static string? Detail(byte[] answer)
    {
        try
        {
            return JsonSerializer.Deserialize<Problem>(answer, CommandJson.Options)?.Detail?.ReplaceLineEndings(" ");
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private TestRun Read(byte[] answer)
    {
        try
        {
            return JsonSerializer.Deserialize<TestRun>(answer, CommandJson.Options) ?? throw new CommandException(NotTheApi);
        }
        catch (JsonException)
        {
            throw new CommandException(NotTheApi);
        }
    }

    private sealed record Problem(string? Detail);
}
