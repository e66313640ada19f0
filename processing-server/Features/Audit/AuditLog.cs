using Framewatch.Server.Model;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Features;

/// <summary>Writes the audit lines that have no transaction of their own to go in.</summary>
internal sealed partial class AuditLog(Database database, TimeProvider time, ILogger<AuditLog> log)
{
    // Anybody can cause a refusal, and a refused node tries again every two seconds. Neither may fill the disk.
    private const int MostRefusals = 100;
    private static readonly TimeSpan RefusalWindow = TimeSpan.FromMinutes(10);

    private readonly HashSet<(Actor, string)> refusals = [];
    private DateTimeOffset windowStart;

    /// <summary>
    /// A request's method and path. A path that fits no route is left out, since it may hold anything, even a secret.
    /// </summary>
    public static string Subject(HttpRequest request) =>
        $"{request.Method} {(request.HttpContext.GetEndpoint() is RouteEndpoint ? request.Path.Value : "(no such route)")}";

    /// <summary>What is recorded has happened already, so if the database fails the line goes to the server's log.</summary>
    public async Task RecordAsync(Actor actor, AuditAction action, string subject, string detail = "")
    {
        var row = AuditRow.Of(time.GetUtcNow(), actor, action, subject, detail);
        try
        {
            await database.WriteAsync(db => Task.FromResult(db.Add(row)), CancellationToken.None);
        }
        catch (Exception error) when (Database.IsFailure(error) || error is ObjectDisposedException)
        {
            LogNotStored(row.Action, row.By, row.Address, row.Subject, row.Detail);
        }
    }

    /// <summary>Records the first of each caller's like refusals in a while, and does not hold the answer up.</summary>
    public void NoteRefusal(Actor actor, string subject, string detail)
    {
        lock (refusals)
        {
            if (time.GetUtcNow() - windowStart > RefusalWindow)
            {
                windowStart = time.GetUtcNow();
                refusals.Clear();
            }

            if (refusals.Count < MostRefusals && refusals.Add((actor, detail)))
            {
                _ = Task.Run(() => RecordAsync(actor, AuditAction.Refused, subject, detail));
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "The audit log could not store this: {Action} by {By} from {Address}: {Subject} {Detail}")]
    private partial void LogNotStored(AuditAction action, string by, string address, string subject, string detail);
}
