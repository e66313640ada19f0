namespace Framewatch.Server.Storage;

/// <summary>Tries a write again while the database is away or full.</summary>
internal sealed class RetryingWriter(DatabaseHealth health, TimeProvider time)
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(2);

    public async Task RetryAsync(Func<Task> write, CancellationToken cancel)
    {
        var failed = false;
        var stored = false;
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
                    if (!failed)
                    {
                        failed = true;
                        health.BeginWait(error);
                    }

                    await Task.Delay(pause, time, cancel);
                }
            }
        }
        finally
        {
            if (failed)
            {
                health.EndWait(stored);
            }
        }
    }
}
