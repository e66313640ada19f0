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

    /// <summary>
    /// A failure is forgotten after this long, since a link that has caught up writes nothing that could clear it.
    /// </summary>
    private static readonly TimeSpan FailureShownFor = TimeSpan.FromMinutes(1);

    /// <summary>
    /// A write clears a failure only after this long: on a nearly full disk, small records still fit now and then.
    /// </summary>
    private static readonly TimeSpan FailureHeldFor = TimeSpan.FromSeconds(3);


    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(100);

    private readonly string folder;
    private readonly long limit;
    private readonly ILogger log;
    private readonly Lock writing = new();
    private readonly Dictionary<OutboxSpooler, Func<LinkState>> spoolers = [];
    private readonly ILookup<string, RunFiles> leftRuns;
    private readonly ManualResetEventSlim stopping = new();
    private readonly Thread thread;
    private long used;
    private long? free;
    private long failedAt;
    private volatile string? failure;
    private volatile bool isFull;

    /// <exception cref="SettingsException">The folder cannot be made.</exception>
    public Spool(string data, long limit, IReadOnlyCollection<string> channels, TimeProvider time, ILogger log)
    {
        Time = time;
        folder = Path.GetFullPath(Path.Combine(data, "spool"));
        this.limit = limit;
        this.log = log;
        try
        {
            PrivateFiles.CreateFolder(folder);
            leftRuns = Directory.GetDirectories(folder).Select(run => RunFiles.TakeOver(this, run, log)).OfType<RunFiles>()
                .OrderBy(run => run.Hello.RunStartUtcUs).ToLookup(run => run.Hello.Channel);
        }
        catch (Exception error) when (IsFailure(error))
        {
            throw new SettingsException(null, $"cannot use the data folder {Path.GetFullPath(data)}: {error.Message}");
        }

        foreach (var run in leftRuns.Where(channel => !channels.Contains(channel.Key)).SelectMany(runs => runs))
        {
            log.SpoolOfAnother(run.Hello.Channel, run.Folder);
            run.Dispose();
        }

        thread = new Thread(Run) { IsBackground = true, Name = "spool" };
        thread.Start();
    }

    public TimeProvider Time { get; }

    public bool HasFailed => failure is not null;

    /// <summary>Why nothing more can be written; null while it can.</summary>
    public string? Problem => failure ?? (isFull ? "it has reached its size" : null);

    public static bool IsFailure(Exception error) => error is IOException or UnauthorizedAccessException;

    /// <summary>The runs of a channel that earlier processes left, oldest first.</summary>
    public IEnumerable<RunFiles> LeftRunsOf(string channel) => leftRuns[channel];

    public RunFiles For(Guid run, Func<Hello> hello) => new(this, Path.Combine(folder, $"{run}"), hello);

    /// <summary>From now on the spool's thread calls the spooler, until <see cref="Close"/>.</summary>
    public void Register(OutboxSpooler spooler, Func<LinkState> link)
    {
        lock (writing)
        {
            spoolers[spooler] = link;
        }
    }

    /// <summary>Deletes a run that is stored. Any other is written as far as it fits, for the next process.</summary>
    public void Close(OutboxSpooler spooler, RunFiles files, bool isStored)
    {
        lock (writing)
        {
            if (!spoolers.Remove(spooler, out var link))
            {
                return;
            }

            if (isStored)
            {
                files.Discard();
            }
            else
            {
                spooler.Spill(link(), isLast: true);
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

    /// <summary>Accounts for bytes that were written, or deleted if the change is negative.</summary>
    public void Count(long change)
    {
        Interlocked.Add(ref used, change);
        free -= change;
        isFull &= change >= 0;
    }

    public void Fail(string cause)
    {
        failedAt = Time.GetTimestamp();
        if (failure is null)
        {
            failure = cause;
            log.SpoolFailed(folder, cause);
        }
    }

    public void Succeed()
    {
        if (failure is not null && Time.GetElapsedTime(failedAt) > FailureHeldFor)
        {
            failure = null;
            log.SpoolWorks(folder);
        }
    }

    /// <summary>One round of the spool's thread.</summary>
    public void SpillAll()
    {
        lock (writing)
        {
            // Others use the disk too, so its free space is asked for again in each round that writes.
            free = null;
            if (failure is not null && Time.GetElapsedTime(failedAt) >= FailureShownFor)
            {
                failure = null;
            }

            foreach (var (spooler, link) in spoolers)
            {
                spooler.Spill(link());
            }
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
        while (!stopping.Wait(Interval))
        {
            SpillAll();
        }
    }
}
