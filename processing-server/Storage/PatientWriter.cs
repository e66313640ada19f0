namespace Framewatch.Server;

/// <summary>
/// Tries a write again while the database is away or full, and logs the outage once, not once for each channel.
/// </summary>
internal sealed partial class PatientWriter(TimeProvider time, ILogger<PatientWriter> log)
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(2);

    private int waiting;
    private volatile string? cause;

    /// <summary>Some results are waiting for the database.</summary>
    public bool Failing => Volatile.Read(ref waiting) > 0;

    /// <summary>Why, as the database said it; null while they are stored.</summary>
    public string? Problem => Failing ? cause : null;

    public async Task RetryAsync(Func<Task> write, CancellationToken cancel)
    {
        var (failed, stored) = (false, false);
        try
        {
            for (var pause = FirstPause; !stored; pause = pause < LongestPause / 2 ? pause * 2 : LongestPause)
            {
                try
                {
                    await write();
                    stored = true;
                }
                catch (Exception error) when (Database.IsFailure(error) && !Database.IsRefusedData(error)
                    && !cancel.IsCancellationRequested)
                {
                    if (!failed && Interlocked.Increment(ref waiting) == 1)
                    {
                        // The first complaint is the telling one: a PostgreSQL whose disk is full later only refuses to connect.
                        LogFailing(cause = Database.Describe(error));
                    }

                    failed = true;
                    await Task.Delay(pause, time, cancel);
                }
            }
        }
        finally
        {
            if (failed && Interlocked.Decrement(ref waiting) == 0 && stored)
            {
                LogRecovered();
            }
        }
    }

    [LoggerMessage(LogLevel.Error, "Results cannot be stored, and will be tried again: {Cause}")]
    private partial void LogFailing(string cause);

    [LoggerMessage(LogLevel.Information, "Results are being stored again")]
    private partial void LogRecovered();
}
