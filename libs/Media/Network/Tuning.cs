using FFmpeg.AutoGen;
using Framewatch.Transport;

namespace Framewatch.Media;

/// <summary>
/// Feeds one decoder from a shared multiplex. It finds the programme in the tables that have been read already, which
/// FFmpeg would need seconds to do.
/// </summary>
internal sealed class Tuning : IByteFeed
{
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(50);

    /// <summary>Tables come twice a second, so by this time every programme that is there has shown itself.</summary>
    private static readonly TimeSpan TablesWithin = TimeSpan.FromSeconds(1);

    /// <summary>Enough to tell a scrambled PID from a clear one.</summary>
    private const int PacketsToJudge = 16;

    private readonly Multiplex multiplex;
    private readonly MultiplexTap tap;
    private readonly Watchdog watchdog;
    private string codecs = "";

    public Tuning(MediaInput input, Watchdog watchdog)
    {
        this.watchdog = watchdog;
        multiplex = Multiplex.Open(input);
        tap = multiplex.Listen();
    }

    public long Length => 0;

    /// <summary>Null for a stream without tables.</summary>
    public int? Program { get; private set; }

    /// <summary>No programme with streams showed itself while tuning in.</summary>
    public bool LacksTables { get; private set; }

    public NetworkCounts Network => multiplex.Network;

    /// <inheritdoc cref="MultiplexTap.Overrun"/>
    public string? Overrun => tap.Overrun;

    /// <summary>A decoder follows its stream to another PID, but not to another codec.</summary>
    public bool HasNewCodecs => Program is not null && multiplex.Monitor.Programme(Program) is { } now && CodecsOf(now) != codecs;

    /// <summary>Waits for the programme. False if the watchdog stopped that.</summary>
    /// <exception cref="MediaException">The programme is not there, or is scrambled, or this is no transport stream.</exception>
    public bool FindProgramme()
    {
        Program = multiplex.Program;
        for (; !watchdog.Stopped; Thread.Sleep(Poll))
        {
            if (multiplex.Silence > TablesWithin)
            {
                // What the tables said before an outage may no longer hold.
                continue;
            }

            var report = multiplex.Monitor.Report();
            var found = multiplex.Monitor.Programme(multiplex.Program);
            var settled = report.Duration > TablesWithin || report.Programmes.All(programme => programme.Pids.Count > 1);
            if (found?.Video is { Packets: >= PacketsToJudge, Scrambled: false } && (settled || Program is not null))
            {
                Program = found.Number;
                codecs = CodecsOf(found);
                return true;
            }

            if (report.Duration > TablesWithin)
            {
                Refuse(report, found);
                LacksTables = report.Programmes.All(programme => programme.Pids.Count <= 1);
                codecs = found is null ? "" : CodecsOf(found);
                return true;
            }
        }

        return false;
    }

    public int Read(Span<byte> buffer)
    {
        while (!watchdog.Stopped && tap.Overrun is null)
        {
            if (tap.Read(buffer, Poll) is > 0 and var read)
            {
                return read;
            }
        }

        return ffmpeg.AVERROR_EXIT;
    }

    public long Seek(long offset, int whence) => ffmpeg.AVERROR(ffmpeg.EINVAL);

    public void Dispose() => multiplex.Dispose();

    private static string CodecsOf(ProgrammeReport programme) =>
        $"{programme.Video?.Content} {programme.Pids.FirstOrDefault(pid => pid.Kind == PidKind.Audio)?.Content}";

    private void Refuse(TransportReport report, ProgrammeReport? found)
    {
        if (report.Counts.Packets == 0)
        {
            throw new MediaException("datagrams arrive, but they hold no MPEG transport stream");
        }

        if (found is { Scrambled: true, Video: not null })
        {
            throw MediaException.Scrambled();
        }

        if (Program is { } wanted && report.Programmes.All(programme => programme.Number != wanted))
        {
            throw MediaException.NoProgramme(wanted, report.Programmes.Select(programme => programme.Number));
        }
    }
}
