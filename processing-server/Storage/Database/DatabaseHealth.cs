using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Framewatch.Server.Storage;

/// <summary>
/// Whether the database works, for the page, the metrics and placement. Reads and writes are tracked apart, since a database
/// whose disk is full still answers queries, and a server with no channels writes nothing.
/// </summary>
internal sealed partial class DatabaseHealth(Database database, ILogger<DatabaseHealth> log) : IHealthCheck
{
    private int waiting;
    private volatile string? writeProblem;
    private volatile string? readProblem;

    /// <summary>The latest check got no answer. <c>Credentials</c> makes one each second.</summary>
    public bool IsAway => readProblem is not null;

    /// <summary>Why results cannot be stored, as the database said it; null while they can.</summary>
    public string? Problem => (Volatile.Read(ref waiting) > 0 ? writeProblem : null) ?? readProblem;

    /// <param name="failure">Null if the check was answered.</param>
    public void NoteCheck(Exception? failure) => readProblem = failure is null ? null : readProblem ?? Database.Describe(failure);

    /// <summary>A write has failed, and will be tried again. An outage is logged once, not once for each channel.</summary>
    public void BeginWait(Exception failure)
    {
        if (Interlocked.Increment(ref waiting) == 1)
        {
            // The first error names the cause: a PostgreSQL whose disk is full later only refuses to connect.
            writeProblem = Database.Describe(failure);
            LogFailing(writeProblem);
        }
    }

    public void EndWait(bool stored)
    {
        if (Interlocked.Decrement(ref waiting) == 0 && stored)
        {
            LogRecovered();
        }
    }

    /// <summary>Checks now, for a caller to whom a second ago is too long.</summary>
    public async Task<bool> AnswersAsync(CancellationToken cancel)
    {
        try
        {
            await using var db = database.Read();
            await db.Set<ChannelRow>().AnyAsync(cancel);
            NoteCheck(null);
            return true;
        }
        catch (Exception error) when (Database.IsFailure(error) && !cancel.IsCancellationRequested)
        {
            NoteCheck(error);
            return false;
        }
    }

    public async Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken) =>
        await AnswersAsync(cancellationToken)
            ? HealthCheckResult.Healthy()
            : HealthCheckResult.Unhealthy("the database cannot be reached");

    [LoggerMessage(LogLevel.Error, "Results cannot be stored, and will be tried again: {Cause}")]
    private partial void LogFailing(string cause);

    [LoggerMessage(LogLevel.Information, "Results are being stored again")]
    private partial void LogRecovered();
}
