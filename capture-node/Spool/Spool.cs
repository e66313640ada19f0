using Framewatch.Settings;

namespace Framewatch.Node;

/// <summary>
/// The node's room on disk for what no server has stored. The channels share one bound, so in an outage they all keep
/// the same stretch of time. One thread does all the writing.
/// </summary>
internal sealed class Spool : IDisposable
{
    /// <summary>Left free for whatever else uses the disk, or a twentieth of a smaller one.</summary>
    private const long MostReserve = 256 << 20;

    private const int FailureShownForMs = 60_000;

    private static readonly TimeSpan Every = TimeSpan.FromMilliseconds(100);

    private readonly string folder;
    private readonly long limit;
    private readonly ILogger log;
    private readonly Lock writing = new();
    private readonly Dictionary<Outbox, Func<LinkState>> tended = [];
    private readonly ILookup<string, RunFiles> found;
    private readonly ManualResetEventSlim stopping = new();
    private readonly Thread thread;
    private long used;
    private long? free;
    private long failedAt;
    private volatile string? failure;
    private volatile bool isFull;

    /// <exception cref="SettingsException">The folder cannot be made.</exception>
    public Spool(string data, long limit, IReadOnlyCollection<string> channels, ILogger log)
    {
        (folder, this.limit, this.log) = (Path.GetFullPath(Path.Combine(data, "spool")), limit, log);
        try
        {
            PrivateFiles.CreateFolder(folder);
            found = Directory.GetDirectories(folder).Select(run => RunFiles.TakeOver(this, run, log)).OfType<RunFiles>()
                .OrderBy(run => run.Hello.RunStartUtcUs).ToLookup(run => run.Hello.Channel);
        }
        catch (Exception error) when (IsFailure(error))
        {
            throw new SettingsException(null, $"cannot use the data folder {Path.GetFullPath(data)}: {error.Message}");
        }

        foreach (var run in found.Where(channel => !channels.Contains(channel.Key)).SelectMany(runs => runs))
        {
            log.SpoolOfAnother(run.Hello.Channel, run.Folder);
            run.Dispose();
        }

        (thread = new Thread(Run) { IsBackground = true, Name = "spool" }).Start();
    }

    public bool HasFailed => failure is not null;

    /// <summary>Why nothing more can be written; null while it can.</summary>
    public string? Problem => failure ?? (isFull ? "it has reached its size" : null);

    public static bool IsFailure(Exception error) => error is IOException or UnauthorizedAccessException;

    /// <summary>The runs of a channel that earlier processes left, oldest first.</summary>
    public IEnumerable<RunFiles> Left(string channel) => found[channel];

    public RunFiles For(Guid run, Func<Hello> hello) => new(this, Path.Combine(folder, $"{run}"), hello);

    public void Tend(Outbox outbox, Func<LinkState> link)
    {
        lock (writing)
        {
            tended[outbox] = link;
        }
    }

    /// <summary>Deletes a run that is stored. Any other is written as far as it fits, for the next process.</summary>
    public void Close(Outbox outbox, RunFiles files, bool isStored)
    {
        lock (writing)
        {
            if (!tended.Remove(outbox, out var link))
            {
                return;
            }

            if (isStored)
            {
                files.Discard();
            }
            else
            {
                outbox.Spill(link(), isLast: true);
            }

            files.Dispose();
        }
    }

    public bool HasRoom(int bytes)
    {
        isFull = Interlocked.Read(ref used) + bytes > limit;
        if (!isFull && (free ??= FreeBytes()) < bytes)
        {
            Fail("the disk is full");
            return false;
        }

        return !isFull;
    }

    public void Count(long change)
    {
        Interlocked.Add(ref used, change);
        free -= change;
        isFull &= change >= 0;
    }

    public void Fail(string cause)
    {
        failedAt = Environment.TickCount64;
        if (failure is null)
        {
            log.SpoolFailed(folder, failure = cause);
        }
    }

    public void Succeed()
    {
        // On a disk that is all but full, small records still fit now and then.
        if (failure is not null && Environment.TickCount64 - failedAt > FailureShownForMs / 20)
        {
            failure = null;
            log.SpoolWorks(folder);
        }
    }

    public void Dispose()
    {
        stopping.Set();
        thread.Join();
        stopping.Dispose();
    }

    private long FreeBytes()
    {
        var disk = new DriveInfo(folder);
        return disk.AvailableFreeSpace - Math.Min(MostReserve, disk.TotalSize / 20);
    }

    private void Run()
    {
        while (!stopping.Wait(Every))
        {
            lock (writing)
            {
                // Once the link has caught up nothing is written, so nothing would show that the disk is well again.
                (free, failure) = (null, Environment.TickCount64 - failedAt < FailureShownForMs ? failure : null);
                foreach (var (outbox, link) in tended)
                {
                    outbox.Spill(link());
                }
            }
        }
    }
}
