using System.Runtime.InteropServices;

namespace Framewatch.Cli;

/// <summary>
/// Turns Ctrl-C and SIGTERM into a request to stop. System.CommandLine's own handler crashes on a second signal that comes as
/// the command ends, and <c>timeout</c> sends two.
/// </summary>
internal static class StopSignals
{
    private static readonly TimeSpan StopTimeout = TimeSpan.FromSeconds(20);

    // These last as long as the process, so that a late signal finds nothing disposed.
    private static readonly CancellationTokenSource Stop = new();
    private static readonly TaskCompletionSource<int> TimedOut = new();
    private static readonly List<PosixSignalRegistration> Handlers = [];

    /// <summary>The command's exit code, or the shell's for the signal if the command does not end in time.</summary>
    public static async Task<int> RunAsync(Func<CancellationToken, Task<int>> command)
    {
        Handlers.Add(PosixSignalRegistration.Create(PosixSignal.SIGINT, signal => OnSignal(signal, 130)));
        Handlers.Add(PosixSignalRegistration.Create(PosixSignal.SIGTERM, signal => OnSignal(signal, 143)));
        return await await Task.WhenAny(command(Stop.Token), TimedOut.Task);
    }

    private static void OnSignal(PosixSignalContext signal, int exitCode)
    {
        signal.Cancel = true;
        _ = Task.Delay(StopTimeout).ContinueWith(_ => TimedOut.TrySetResult(exitCode), TaskScheduler.Default);
        _ = Stop.CancelAsync();
    }
}
