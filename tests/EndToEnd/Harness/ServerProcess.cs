namespace Framewatch.Harness;

/// <summary><c>framewatch server</c> as a process of its own, ready for requests.</summary>
internal sealed class ServerProcess(ChildProcess process, Uri httpAddress, Uri grpcAddress) : IAsyncDisposable
{
    public ChildProcess Process => process;

    public Uri HttpAddress => httpAddress;

    public Uri GrpcAddress => grpcAddress;

    public Api Api { get; } = new(httpAddress);

    /// <param name="database">Where it stores.</param>
    /// <param name="portsOf">An earlier server whose ports it takes; by default the system chooses.</param>
    /// <param name="variables">Added to its environment.</param>
    /// <param name="program">Another build's executable.</param>
    public static async Task<ServerProcess> StartAsync(
        TestDatabase database, ServerProcess? portsOf = null, IReadOnlyDictionary<string, string>? variables = null,
        string? program = null)
    {
        string[] arguments =
        [
            "server", "--data", database.Data, "--database", database.Connection,
            "--http-port", $"{portsOf?.HttpAddress.Port ?? 0}", "--grpc-port", $"{portsOf?.GrpcAddress.Port ?? 0}",
        ];
        var process = new ChildProcess(program ?? ChildProcess.Executable, arguments, variables);
        try
        {
            await Wait.UntilAsync(() => Addresses().Length == 2 || process.HasExited);
            return Addresses() is [var http, var grpc]
                ? new ServerProcess(process, http, grpc)
                : throw new InvalidOperationException($"The server did not start: {(await process.FinishAsync()).Errors}");
        }
        catch
        {
            await process.DisposeAsync();
            throw;
        }

        Uri[] Addresses() =>
        [
            .. process.Output.Split(' ', '\n').Where(word => word.StartsWith("http://", StringComparison.Ordinal))
                .Select(word => new Uri(word)),
        ];
    }

    public ValueTask DisposeAsync()
    {
        Api.Dispose();
        return process.DisposeAsync();
    }
}
