using Framewatch.Node;
using Framewatch.Protos;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;

namespace Framewatch.UnitTests.Node;

/// <summary>The test takes the place of the spool's thread, so that every run is the same.</summary>
public sealed class SpoolTests : IDisposable
{
    private const int Capacity = 1 << 20;

    private readonly DirectoryInfo data = Directory.CreateTempSubdirectory("framewatch-spool");
    private readonly NoiseSource source = new();
    private readonly FakeTimeProvider clock = new();
    private readonly List<IDisposable> open = [];
    private LinkState link;

    public void Dispose()
    {
        Kill();
        source.Dispose();
        data.Delete(recursive: true);
    }

    [Fact]
    public void An_outage_far_longer_than_the_memory_loses_nothing_and_leaves_nothing_behind()
    {
        var (outbox, feeder) = Start(limit: 100 << 20);
        Play(300, feeder, outbox);
        Assert.InRange(SpooledBytes(), 15 * Capacity, 30 * Capacity);

        Assert.Equal("0-299", Deliver(outbox, from: 0));
        outbox.Spooler!.Spill(LinkState.Connected);
        Assert.InRange(SpooledBytes(), 0, 2 * Capacity);
    }

    [Fact]
    public void A_link_that_keeps_up_never_touches_the_disk()
    {
        var (outbox, feeder) = Start(limit: 100 << 20);
        for (var frame = 0; frame < 100; frame++)
        {
            source.Capture(1, NoiseSource.Large, feeder);
            outbox.Acknowledge(outbox.Take()!.Frame.Number + 1);
            outbox.Spooler!.Spill(LinkState.Connected);
        }

        Assert.Empty(data.GetFiles("*", SearchOption.AllDirectories));
    }

    [Fact]
    public void A_killed_node_sends_its_spool_its_reports_and_a_gap_for_what_found_no_room()
    {
        var (outbox, feeder) = Start(limit: 3_000_000);
        outbox.Add(new TransportStatus { EndUtcUs = 5, Faults = 3 });
        Play(100, feeder, outbox);
        outbox.Spooler!.Spill(LinkState.Down, isLast: true);
        Assert.InRange(SpooledBytes(), 2_900_000, 3_000_000);

        var left = Recover();

        Assert.Equal(3, left.Take()!.Transport.Faults);
        Assert.Matches(@"^0-(\d\d) ServerUnreachable:\d\d-99 end$", Deliver(left, from: 0));
    }

    [Fact]
    public void A_run_is_left_to_the_node_that_has_it()
    {
        var (outbox, feeder) = Start(limit: 100 << 20);
        Play(3, feeder, outbox);

        var log = new Lines();
        using var second = new Spool(data.FullName, 100 << 20, ["news"], clock, log);

        Assert.Empty(second.LeftRunsOf("news"));
        Assert.Empty(log);
    }

    [Fact]
    public void A_run_that_cannot_be_read_is_named_and_kept()
    {
        var (outbox, feeder) = Start(limit: 100 << 20);
        Play(3, feeder, outbox);
        Kill();
        var hello = Assert.Single(data.GetFiles("run", SearchOption.AllDirectories));
        File.WriteAllBytes(hello.FullName, []);

        var log = new Lines();
        using var second = new Spool(data.FullName, 100 << 20, ["news"], clock, log);

        Assert.Contains(hello.DirectoryName!, Assert.Single(log));
        Assert.NotEqual(0, SpooledBytes());
    }

    [Theory]
    [InlineData("run")]
    [InlineData("state")]
    public void A_file_that_cannot_be_written_leaves_no_drafts_and_no_folder_once_the_run_is_stored(string blocked)
    {
        using var spool = new Spool(data.FullName, 100 << 20, ["news"], clock, NullLogger.Instance);
        using var files = spool.For(Guid.NewGuid(), () => new Hello { Channel = "news" });
        Directory.CreateDirectory(Path.Combine(files.Folder, blocked));

        files.SaveState([], new Gap { FirstFrame = 1 });

        Assert.True(spool.HasFailed);
        Assert.Empty(Directory.GetFiles(files.Folder, "state*"));
        files.Discard();
        Assert.False(Directory.Exists(files.Folder));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void Files_that_a_power_cut_has_torn_cost_only_their_own_frames(int seed)
    {
        var (outbox, feeder) = Start(limit: 100 << 20);
        Play(60, feeder, outbox);
        var files = data.GetFiles("*.frames", SearchOption.AllDirectories).OrderBy(file => file.Name).ToList();
        var random = new Random(seed);
        using (FileStream cut = files[2].OpenWrite(), zeroed = files[5].OpenWrite(), last = files[^1].OpenWrite())
        {
            cut.SetLength(random.NextInt64(cut.Length));
            zeroed.Write(new byte[100]);
            last.SetLength(last.Length - 1);
        }

        files[8].Delete();
        Directory.CreateDirectory(Path.Combine(data.FullName, "spool", "torn"));

        Assert.Matches(@"^(\d+-\d+ Corrupt:\d+-\d+ ){3}\d+-58 end$", Deliver(Recover(), from: 0));
    }

    [Fact]
    public void While_a_server_waits_for_its_database_new_frames_go_on_and_the_oldest_give_way()
    {
        var (outbox, feeder) = Start(limit: 1_000_000);
        link = LinkState.Connected;
        for (var frame = 0; frame < 100; frame++)
        {
            Play(1, feeder, outbox);
            Assert.Equal(frame, outbox.Take()!.Frame.Number);
        }

        Assert.Matches(@"^NotStored:0-\d+ \d+-99$", Deliver(outbox, from: 0));
    }

    [Fact]
    public void A_link_that_is_catching_up_keeps_all_that_is_not_stored()
    {
        var (outbox, feeder) = Start(limit: 3_000_000);
        Play(100, feeder, outbox);
        link = LinkState.Connected;
        outbox.Resume(0);
        for (var frame = 0; frame < 20; frame++)
        {
            outbox.Take();
            Play(1, feeder, outbox);
        }

        Assert.Matches(@"^0-\d\d$", Deliver(outbox, from: 0));
    }

    [Fact]
    public void Through_random_outages_every_frame_arrives_once_and_intact()
    {
        var (outbox, feeder) = Start(limit: 100 << 20);
        var random = new Random(8);
        for (var (round, stored) = (0, 0L); round < 40; round++)
        {
            link = (LinkState)random.Next(2);
            Play(random.Next(1, 30), feeder, outbox);
            var sent = Deliver(outbox, stored, most: random.Next(1, 60));
            Assert.Matches(@"^\d+-\d+$", sent);
            stored = outbox.Acknowledged;
        }
    }

    [Theory]
    [InlineData(false, 1000)]
    [InlineData(true, 7000)]
    public void A_frame_is_spooled_when_it_has_waited_a_second_to_be_sent_or_seven_to_be_stored(bool isSent, int limitMs)
    {
        var (outbox, feeder) = Start(limit: 100 << 20);
        link = LinkState.Connected;
        clock.Advance(TimeSpan.FromHours(1));
        Play(1, feeder, outbox);
        if (isSent)
        {
            outbox.Take();
        }

        clock.Advance(TimeSpan.FromMilliseconds(limitMs));
        outbox.Spooler!.Spill(link);
        Assert.Equal(0, SpooledBytes());

        clock.Advance(TimeSpan.FromMilliseconds(1));
        outbox.Spooler.Spill(link);
        Assert.NotEqual(0, SpooledBytes());
    }

    [Theory]
    [InlineData(499, "^0-\\d+ end$")]
    [InlineData(500, "^0-\\d+ ServerUnreachable:\\d+-99 end$")]
    public void A_killed_node_knows_of_its_dropped_frames_up_to_the_last_half_second(int elapsedMs, string expected)
    {
        var (outbox, feeder) = Start(limit: 1_000_000);
        Play(100, feeder, outbox);

        clock.Advance(TimeSpan.FromMilliseconds(elapsedMs));
        outbox.Spooler!.Spill(link);

        Assert.Matches(expected, Deliver(Recover(), from: 0));
    }

    [Fact]
    public void A_failure_is_cleared_by_a_write_after_three_seconds_or_by_itself_after_a_minute()
    {
        using var spool = new Spool(data.FullName, 100 << 20, ["news"], clock, NullLogger.Instance);
        spool.Fail("the disk is full");
        clock.Advance(TimeSpan.FromSeconds(3));
        spool.Succeed();
        Assert.Equal("the disk is full", spool.Problem);
        clock.Advance(TimeSpan.FromSeconds(1));
        spool.Succeed();
        Assert.Null(spool.Problem);

        spool.Fail("the disk is full");
        clock.Advance(TimeSpan.FromSeconds(59));
        spool.SpillAll();
        Assert.True(spool.HasFailed);
        clock.Advance(TimeSpan.FromSeconds(1));
        spool.SpillAll();
        Assert.False(spool.HasFailed);
    }

    [Fact]
    public async Task Capturing_sending_and_spooling_at_once_deliver_every_frame_intact()
    {
        const int Frames = 300;
        var (outbox, feeder) = Start(limit: 100 << 20);
        using var server = new NoiseSource();
        using var done = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        var spooling = OnThread(() =>
        {
            while (!done.Token.WaitHandle.WaitOne(1))
            {
                outbox.Spooler!.Spill(LinkState.Down);
            }
        });
        var capturing = OnThread(() =>
        {
            while (source.Captured < Frames)
            {
                outbox.WaitForRoom(done.Token);
                source.Capture(1, NoiseSource.Large, feeder);
            }
        });

        for (var next = 0; next < Frames;)
        {
            await outbox.WhenUnsent().WaitAsync(done.Token);
            if (outbox.Take() is { } message)
            {
                Assert.Equal(next++, server.Unpack(message.Frame));
                outbox.Acknowledge(next);
            }
        }

        await done.CancelAsync();
        await Task.WhenAll(capturing, spooling);

        static Task OnThread(Action work) =>
            Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    private (Outbox, OutboxFeeder) Start(long limit)
    {
        var spool = new Spool(data.FullName, limit, ["news"], clock, NullLogger.Instance);
        var files = spool.For(Guid.NewGuid(), () => new Hello { Channel = "news" });
        var outbox = new Outbox(Capacity, clock, files);
        var feeder = new OutboxFeeder("news", outbox, () => link, NullLogger.Instance);
        open.AddRange(spool, files, feeder);
        return (outbox, feeder);
    }

    private void Kill()
    {
        open.ForEach(part => part.Dispose());
        open.Clear();
    }

    private Outbox Recover()
    {
        Kill();
        var spool = new Spool(data.FullName, 100 << 20, ["news"], clock, NullLogger.Instance);
        var files = Assert.Single(spool.LeftRunsOf("news"));
        open.AddRange(spool, files);
        return Outbox.Recover(Capacity, clock, files);
    }

    private void Play(int frames, OutboxFeeder feeder, Outbox outbox)
    {
        for (var frame = 0; frame < frames; frame++)
        {
            source.Capture(1, NoiseSource.Large, feeder);
            outbox.Spooler!.Spill(link);
        }
    }

    private long SpooledBytes() => data.GetFiles("*.frames", SearchOption.AllDirectories).Sum(file => file.Length);

    /// <summary>Plays a new server, which checks every picture and allows no hole. Gives the stretches that it got.</summary>
    private string Deliver(Outbox outbox, long from, int most = int.MaxValue)
    {
        List<(string Kind, long First, long Last)> stretches = [];
        var (next, ending) = (from, "");
        outbox.Resume(from);
        source.NewStream();
        for (; most > 0 && outbox.Take() is { } message; most--)
        {
            ending = message.End is null ? ending : " end";
            var (kind, first, count) = message.Gap is { } gap ? ($"{gap.Cause}:", gap.FirstFrame, gap.Frames)
                : message.Frame is { } frame ? ("", source.Unpack(frame), 1)
                : ("", next, 0);
            Assert.InRange(first, 0, next);
            next = Math.Max(next, first + count);
            if (count > 0)
            {
                var goesOn = stretches is [.., var last] && last.Kind == kind;
                stretches.Add((kind, goesOn ? stretches[^1].First : first, first + count - 1));
                stretches.RemoveRange(Math.Max(0, stretches.Count - 2), goesOn ? 1 : 0);
            }
        }

        outbox.Acknowledge(next);
        return string.Join(' ', stretches.Select(stretch => $"{stretch.Kind}{stretch.First}-{stretch.Last}")) + ending;
    }

    private sealed class Lines : List<string>, ILogger
    {
        public IDisposable? BeginScope<T>(T state)
            where T : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        public void Log<T>(
            LogLevel logLevel, EventId eventId, T state, Exception? exception, Func<T, Exception?, string> formatter) =>
            Add(formatter(state, exception));
    }
}
