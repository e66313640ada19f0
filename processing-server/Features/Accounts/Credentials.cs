using System.Collections.Concurrent;
using Framewatch.Server.Model;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Features;

/// <summary>A credential as this server holds it. <see cref="Ended"/> fires when it lapses or its rights change.</summary>
internal sealed record Grant(Caller Caller, CancellationTokenSource Ended);

/// <summary>
/// Every token and sign-in, in memory, following the database. Other servers and the command line write there too, and
/// while it is away the last known credentials hold.
/// </summary>
internal sealed partial class Credentials(
    Database database, DatabaseHealth health, ServerSettings settings, TimeProvider time, ILogger<Credentials> log)
    : BackgroundService
{
    private static readonly TimeSpan Every = TimeSpan.FromSeconds(1);

    /// <summary>How long a request waits for a database that hangs. After a failure, none waits until it is back.</summary>
    private static readonly TimeSpan QueryTimeout = TimeSpan.FromSeconds(5);

    private readonly ConcurrentDictionary<string, Grant> ofProcess = [];
    private readonly Grant guest = new(Caller.Guest, new());
    private readonly Lock starting = new();
    private volatile Dictionary<string, Grant> stored = [];
    private (Task<bool> Done, long StartedAt) check = (Task.FromResult(true), 0);
    private long revision;

    /// <summary>Whether callers need a credential.</summary>
    public bool Secured => Volatile.Read(ref revision) > 0 || settings.Oidc.IsOn;

    /// <summary>Null once the server is secured.</summary>
    public Grant? Guest => Secured ? null : guest;

    public Grant? FindToken(string token) => ofProcess.GetValueOrDefault(Secret.Hash(token)) ?? Find(token, isToken: true);

    public Grant? FindSession(string secret) => Find(secret, isToken: false);

    public string AddProcessToken(string name, Role role)
    {
        var token = Secret.Create();
        ofProcess[Secret.Hash(token)] = new Grant(new Caller(Guid.Empty, name, role, CallerKind.Process), new());
        return token;
    }

    /// <summary>Takes in all that was committed before this call. Callers share their queries.</summary>
    /// <returns>False if the database did not answer in time.</returns>
    public async Task<bool> CatchUpAsync()
    {
        var called = time.GetTimestamp();
        while (true)
        {
            Task<bool> done;
            long startedAt;
            lock (starting)
            {
                if (check.Done.IsCompleted && check.StartedAt < called)
                {
                    check.StartedAt = time.GetTimestamp();
                    check.Done = Task.Run(TryLoadAsync);
                }

                done = check.Done;
                startedAt = check.StartedAt;
            }

            if (!health.IsAway && QueryTimeout - time.GetElapsedTime(startedAt) is { Ticks: > 0 } left)
            {
                await ((Task)done.WaitAsync(left, time)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }

            // A query that was already under way may have missed the change.
            if (!done.IsCompleted || startedAt >= called)
            {
                return done.IsCompleted && await done;
            }
        }
    }

    /// <summary>The first load, which must work before the server listens.</summary>
    public async Task LoadAsync(CancellationToken cancel)
    {
        await using var db = database.Read();
        var latest = await db.Set<AccessRevision>().Select(row => row.Number).SingleAsync(cancel);
        if (latest == revision)
        {
            return;
        }

        var tokens = await db.Set<TokenRow>().ToListAsync(cancel);
        var sessions = await db.Set<SessionRow>().Include(row => row.User).ToListAsync(cancel);
        var (before, after) = (stored, new Dictionary<string, Grant>());
        foreach (var (hash, caller) in tokens.Select(row => (row.Hash, row.ToCaller()))
            .Concat(sessions.Select(row => (row.Hash, row.ToCaller()))))
        {
            after[hash] = before.GetValueOrDefault(hash) is { } known && known.Caller == caller ? known : new(caller, new());
        }

        stored = after;
        Volatile.Write(ref revision, latest);
        foreach (var (_, grant) in before.Where(old => after.GetValueOrDefault(old.Key) != old.Value))
        {
            await grant.Ended.CancelAsync();
        }

        if (Secured)
        {
            await guest.Ended.CancelAsync();
        }
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Every, time);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            await CatchUpAsync();
            var now = time.GetUtcNow();
            foreach (var grant in stored.Values.Where(grant => grant.Caller.ExpiresAt <= now))
            {
                await grant.Ended.CancelAsync();
            }
        }
    }

    private Grant? Find(string secret, bool isToken) =>
        stored.GetValueOrDefault(Secret.Hash(secret)) is { } grant && (grant.Caller.Kind == CallerKind.Token) == isToken
            ? grant
            : null;

    private async Task<bool> TryLoadAsync()
    {
        try
        {
            await LoadAsync(CancellationToken.None);
            health.NoteCheck(null);
            return true;
        }
        catch (Exception error)
        {
            // The parts that store results report a database that is away.
            var level = Database.IsFailure(error) || error is ObjectDisposedException ? LogLevel.Debug : LogLevel.Error;
            LogNotLoaded(level, error.Message);
            health.NoteCheck(error);
            return false;
        }
    }

    [LoggerMessage(Message = "Cannot check for changed credentials, so the last known hold: {Cause}")]
    private partial void LogNotLoaded(LogLevel level, string cause);
}
