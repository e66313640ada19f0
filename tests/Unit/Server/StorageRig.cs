using System.Threading.Channels;
using Framewatch.Server;
using Framewatch.Server.Pipeline;
using Framewatch.Server.Storage;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;

namespace Framewatch.UnitTests.Server;

/// <summary>A fake clock that tells when the code under test has begun to wait, so that a test need not sleep.</summary>
internal sealed class WatchedClock : FakeTimeProvider
{
    private readonly Channel<TimeSpan> waits = Channel.CreateUnbounded<TimeSpan>();

    /// <summary>The length of the next wait, once it has begun.</summary>
    public Task<TimeSpan> NextWaitAsync() => waits.Reader.ReadAsync().AsTask().WaitAsync(StorageRig.Limit);

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
    {
        var timer = base.CreateTimer(callback, state, dueTime, period);
        if (dueTime != Timeout.InfiniteTimeSpan)
        {
            waits.Writer.TryWrite(dueTime);
        }

        return timer;
    }
}

/// <summary>The server's storage on a real SQLite file, with a fake clock and no background services.</summary>
public abstract class StorageRig : IAsyncLifetime
{
    /// <summary>In real time. Only a test that is failing waits this long.</summary>
    internal static readonly TimeSpan Limit = TimeSpan.FromSeconds(60);

    private string data = "";
    private ServiceProvider services = null!;

    internal WatchedClock Clock { get; } = new();

    public async Task InitializeAsync()
    {
        data = Directory.CreateTempSubdirectory("framewatch-").FullName;
        var list = new ServiceCollection();
        list.AddLogging().AddSingleton(new ServerSettings { Data = data }).AddSingleton<TimeProvider>(Clock);
        list.AddSingleton<EvidenceStore>().AddStorage();
        services = list.BuildServiceProvider();
        await Get<Database>().OpenAsync(default, besideServer: true);
    }

    public async Task DisposeAsync()
    {
        await services.DisposeAsync();
        Directory.Delete(data, recursive: true);
    }

    internal T Get<T>()
        where T : notnull => services.GetRequiredService<T>();

    internal async Task<Claim> ClaimAsync(string name = "news")
    {
        var channel = new ChannelRow { Name = name };
        await Get<Database>().WriteAsync(db => Task.FromResult(db.Add(channel)), default);
        var run = new RunRow { ChannelId = channel.Id, Key = Guid.NewGuid(), Node = "node" };
        await Get<Database>().WriteAsync(db => Task.FromResult(db.Add(run)), default);
        return new Claim(channel, run, [], [], await Get<MetricSets>().CurrentAsync(default));
    }

    internal async Task<List<T>> RowsAsync<T>()
        where T : class
    {
        await using var db = Get<Database>().Read();
        return await db.Set<T>().ToListAsync();
    }

    internal Task ExecuteAsync(string sql) => Get<Database>().WriteAsync(db => db.Database.ExecuteSqlRawAsync(sql), default);

    /// <summary>Every commit then fails as in an outage, with an error that is worth another try.</summary>
    internal Task BreakDatabaseAsync() => ExecuteAsync("ALTER TABLE runs RENAME TO runs_away");

    internal Task MendDatabaseAsync() => ExecuteAsync("ALTER TABLE runs_away RENAME TO runs");

    internal Task GiveChannelsNewOwnersAsync() => ExecuteAsync("UPDATE channels SET epoch = epoch + 1");
}
