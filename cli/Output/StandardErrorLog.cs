using Microsoft.Extensions.Logging;

namespace Framewatch.Cli;

/// <summary>One line for each entry, with its time in UTC.</summary>
internal sealed class StandardErrorLog(bool warningsOnly) : ILogger
{
    public bool IsEnabled(LogLevel logLevel) => logLevel >= (warningsOnly ? LogLevel.Warning : LogLevel.Information);

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public void Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
    {
        if (IsEnabled(logLevel))
        {
            var level = logLevel switch { LogLevel.Information => "info", LogLevel.Warning => "warn", _ => "fail" };
            var text = Terminal.Plain(formatter(state, exception).ReplaceLineEndings(" "));
            Console.Error.WriteLine($"{DateTime.UtcNow:s}Z {level}: {text}");
        }
    }
}
