using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;

namespace Framewatch.Harness;

internal sealed record Finished(int ExitCode, string Output, string Errors)
{
    /// <exception cref="InvalidOperationException">It exited otherwise; the message holds its stderr.</exception>
    public Finished Expect(params int[] exitCodes) =>
        exitCodes.Contains(ExitCode) ? this : throw new InvalidOperationException($"The exit code was {ExitCode}: {Errors}");
}

/// <summary>A real program that runs beside a test. Disposing it kills it.</summary>
internal sealed class ChildProcess : IAsyncDisposable
{
    private const int Sigterm = 15;

    private readonly Process process;
    private readonly StringBuilder output = new();
    private readonly StringBuilder errors = new();

    public ChildProcess(string program, IEnumerable<string> arguments, IReadOnlyDictionary<string, string>? variables = null)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var name in start.Environment.Keys
            .Where(name => name.StartsWith("FRAMEWATCH_", StringComparison.Ordinal)).ToList())
        {
            start.Environment.Remove(name);
        }

        // The executable finds the runtime that this process runs on, wherever it is installed.
        start.Environment["DOTNET_ROOT"] = Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "../../.."));
        foreach (var (name, value) in variables ?? new Dictionary<string, string>())
        {
            start.Environment[name] = value;
        }

        process = Process.Start(start)!;
        process.StandardInput.Close();
        process.OutputDataReceived += (_, line) => Append(output, line.Data);
        process.ErrorDataReceived += (_, line) => Append(errors, line.Data);
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    /// <summary>The <c>framewatch</c> executable that was built with this assembly.</summary>
    public static string Executable { get; } = Path.Combine(AppContext.BaseDirectory, "framewatch");

    public int Id => process.Id;

    public bool HasExited => process.HasExited;

    /// <summary>Standard output so far.</summary>
    public string Output => Read(output);

    /// <summary>Standard error so far.</summary>
    public string Errors => Read(errors);

    public static ChildProcess Framewatch(params string[] arguments) => new(Executable, arguments);

    /// <summary>Runs <c>framewatch</c> to its end.</summary>
    public static async Task<Finished> RunFramewatchAsync(params string[] arguments)
    {
        await using var child = Framewatch(arguments);
        return await child.FinishAsync();
    }

    /// <summary>Runs <c>ffmpeg</c>, which must succeed.</summary>
    public static async Task RunFFmpegAsync(params string[] arguments)
    {
        await using var child = new ChildProcess("ffmpeg", ["-nostdin", "-y", "-v", "error", .. arguments]);
        (await child.FinishAsync()).Expect(0);
    }

    public async Task<Finished> FinishAsync()
    {
        using var limit = new CancellationTokenSource(2 * Wait.Limit);
        await process.WaitForExitAsync(limit.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return HasExited
            ? new Finished(process.ExitCode, Output, Errors)
            : throw new TimeoutException($"The process did not end: {Errors}");
    }

    /// <summary>Asks it to stop, with SIGTERM: a process started in the background may ignore SIGINT.</summary>
    public Task<Finished> StopAsync()
    {
        Signal(Sigterm);
        return FinishAsync();
    }

    public void Signal(int signal)
    {
        if (!HasExited)
        {
            _ = Kill(Id, signal);
        }
    }

    /// <summary>As <c>kill -9</c>.</summary>
    public Task KillAsync()
    {
        process.Kill(entireProcessTree: true);
        return process.WaitForExitAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await KillAsync();
        process.Dispose();
    }

    [DllImport("libc", EntryPoint = "kill")]
    private static extern int Kill(int process, int signal);

    private static void Append(StringBuilder text, string? line)
    {
        lock (text)
        {
            text.Append(line is null ? "" : $"{line}\n");
        }
    }

    private static string Read(StringBuilder text)
    {
        lock (text)
        {
            return text.ToString();
        }
    }
}
