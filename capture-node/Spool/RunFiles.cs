using System.Globalization;
using Framewatch.Settings;
using Microsoft.Win32.SafeHandles;

namespace Framewatch.Node;

/// <summary>
/// One run's folder in the spool, which is made when it is first needed. <c>run</c> holds the hello, and is locked by the
/// process that has the run. Each group is a file named for its first frame. <c>state</c> holds what changes in place:
/// the transport reports, and how far capturing had got.
/// </summary>
internal sealed class RunFiles : IDisposable
{
    private const string GroupSuffix = ".frames";

    /// <summary>The error number of a lock that is held.</summary>
    private const int WouldBlock = 11;

    private readonly string folder;
    private readonly Func<Hello> hello;
    private SafeFileHandle? runFile;
    private long bytes;
    private long stateSavedAt;
    private TimeSpan stateInterval;

    public RunFiles(Spool spool, string folder, Func<Hello> hello)
    {
        Spool = spool;
        this.folder = folder;
        this.hello = hello;
    }

    public Spool Spool { get; }

    public string Folder => folder;

    public Hello Hello => hello();

    /// <summary>An earlier process wrote it, and it is only read.</summary>
    public bool IsRecovered { get; private init; }

    public long Bytes => Volatile.Read(ref bytes);

    public bool IsStateDue => stateInterval == TimeSpan.Zero || Spool.Time.GetElapsedTime(stateSavedAt) >= stateInterval;

    private string StatePath => Path.Combine(folder, "state");

    /// <summary>Null if a node that is running has the run, or if it cannot be read, which is logged.</summary>
    public static RunFiles? TakeOver(Spool spool, string folder, ILogger log)
    {
        SafeFileHandle? runFile = null;
        try
        {
            byte[] buffer = [];
            runFile = File.OpenHandle(Path.Combine(folder, "run"), FileMode.Open, FileAccess.ReadWrite, FileShare.None);
            if (SpoolRecord.Read(runFile, 0, ref buffer)?.Entry.Message.Hello is { } hello)
            {
                return new RunFiles(spool, folder, hello.Clone) { runFile = runFile, IsRecovered = true };
            }

            log.SpoolUnreadable(folder, "its file 'run' is damaged");
        }
        catch (IOException error) when (error.HResult == WouldBlock)
        {
            // Another node uses the same data folder.
        }
        catch (Exception error) when (Spool.IsFailure(error))
        {
            log.SpoolUnreadable(folder, error.Message);
        }

        runFile?.Dispose();
        return null;
    }

    /// <summary>The groups, the frame after them, the gap that follows if more was captured, and the reports.</summary>
    public (List<Group> Groups, long End, Gap? Tail, List<TransportStatus> Reports) Load()
    {
        List<Group> groups = [];
        foreach (var file in new DirectoryInfo(folder).EnumerateFiles($"*{GroupSuffix}"))
        {
            if (long.TryParse(Path.GetFileNameWithoutExtension(file.Name), CultureInfo.InvariantCulture, out var first))
            {
                groups.Add(new Group(first) { Entries = null, FileBytes = file.Length });
                Count(file.Length);
            }
        }

        groups.Sort((one, other) => one.First.CompareTo(other.First));
        var (end, endUtcUs) = (groups.LastOrDefault()?.First ?? 0, (long?)null);
        foreach (var entry in groups is [.., var last] ? ReadEntries(PathOf(last)) : [])
        {
            end = entry.End;
            endUtcUs = entry.EndUtcUs ?? endUtcUs;
        }

        var state = ReadEntries(StatePath).ConvertAll(entry => entry.Message);
        var tail = state.Select(message => message.Gap).FirstOrDefault(lost => lost?.FirstFrame > end);
        if (tail is not null)
        {
            // As saved, it holds only its end: the frame after the last one captured.
            tail.Frames = tail.FirstFrame - end;
            tail.FirstFrame = end;
            tail.StartUtcUs = endUtcUs ?? tail.EndUtcUs;
        }

        return (groups, end, tail, [.. state.Select(message => message.Transport).OfType<TransportStatus>()]);
    }

    /// <summary>Adds entries to the group's file for as long as there is room, and returns how many.</summary>
    public int Append(Group group, List<Entry> entries)
    {
        var written = 0;
        SafeFileHandle? file = null;
        try
        {
            for (; written < entries.Count; written++)
            {
                // A recovered run gets its end anyway, and that must come after the gap for what found no room.
                if (entries[written].Message.End is not null)
                {
                    continue;
                }

                var record = SpoolRecord.Encode(entries[written]);
                var length = record.Sum(part => part.Length);
                if (!Spool.HasRoom(length))
                {
                    break;
                }

                Open();
                file ??= File.OpenHandle(PathOf(group), FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite);
                RandomAccess.Write(file, record, group.FileBytes);
                group.FileBytes += length;
                Count(length);
                Spool.Succeed();
            }
        }
        catch (Exception error) when (Spool.IsFailure(error))
        {
            // Half a record reads as the end of the file, and the next try writes over it.
            Spool.Fail(error.Message);
        }
        finally
        {
            file?.Dispose();
        }

        return written;
    }

    /// <inheritdoc cref="SpoolRecord.Read"/>
    public (Entry Entry, int Length)? Read(Group group, long offset, ref byte[] buffer)
    {
        try
        {
            using var file = File.OpenHandle(PathOf(group), share: FileShare.ReadWrite);
            return SpoolRecord.Read(file, offset, ref buffer);
        }
        catch (Exception error) when (Spool.IsFailure(error))
        {
            return null;
        }
    }

    /// <param name="reports">Those that are not stored.</param>
    /// <param name="lost">Empty if nothing is missing. Else the next frame to be captured, and the cause.</param>
    public void SaveState(TransportStatus[] reports, Gap lost)
    {
        // The more reports there are, the less often they are written: hundreds of channels may each have hundreds.
        stateSavedAt = Spool.Time.GetTimestamp();
        stateInterval = TimeSpan.FromMilliseconds(500 + (50 * reports.Length));
        NodeMessage[] messages = [new() { Gap = lost }, .. reports.Select(report => new NodeMessage { Transport = report })];
        Try(() =>
        {
            if (runFile is not null || lost.FirstFrame > 0 || reports.Length > 0)
            {
                Open();
                PrivateFiles.Write(StatePath, [.. messages.SelectMany(Encode)], durable: false);
            }
        });
    }

    public void Delete(Group group)
    {
        if (runFile is not null)
        {
            Try(() => File.Delete(PathOf(group)));
            Count(-group.FileBytes);
        }
    }

    /// <summary>The whole run is stored.</summary>
    public void Discard()
    {
        // On a full disk there may be a folder whose file 'run' could never be written.
        if (Directory.Exists(folder))
        {
            Try(() => Directory.Delete(folder, recursive: true));
            Count(-bytes);
        }
    }

    public void Dispose() => runFile?.Dispose();

    /// <summary>A file's entries, for their positions and times only: their pictures share one buffer.</summary>
    private static List<Entry> ReadEntries(string path)
    {
        List<Entry> entries = [];
        try
        {
            entries.AddRange(SpoolRecord.ReadAll(path));
        }
        catch (Exception error) when (Spool.IsFailure(error))
        {
            // What cannot be read counts as not written.
        }

        return entries;
    }

    private static byte[] Encode(NodeMessage message) => SpoolRecord.Encode(new Entry(message, 0))[0].ToArray();

    private string PathOf(Group group) => Path.Combine(folder, $"{group.First:D12}{GroupSuffix}");

    private void Open()
    {
        if (runFile is null)
        {
            Directory.CreateDirectory(folder);
            var file = File.OpenHandle(Path.Combine(folder, "run"), FileMode.Create, FileAccess.ReadWrite, FileShare.None);
            try
            {
                RandomAccess.Write(file, Encode(new NodeMessage { Hello = hello() }), 0);

                // Without it none of the run could be sent after a power cut.
                RandomAccess.FlushToDisk(file);
                runFile = file;
            }
            catch
            {
                file.Dispose();
                throw;
            }
        }
    }

    private void Count(long change)
    {
        Volatile.Write(ref bytes, bytes + change);
        Spool.Count(change);
    }

    private void Try(Action change)
    {
        try
        {
            change();
        }
        catch (Exception error) when (Spool.IsFailure(error))
        {
            Spool.Fail(error.Message);
        }
    }
}
