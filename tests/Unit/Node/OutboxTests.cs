using Framewatch.Frames;
using Framewatch.Node;
using Framewatch.Protos;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;
using static Framewatch.UnitTests.Node.NoiseSource;

namespace Framewatch.UnitTests.Node;

public sealed class OutboxTests : IDisposable
{
    private const int Capacity = 1 << 20;

    private readonly NoiseSource source = new();
    private readonly FakeTimeProvider clock = new();
    private readonly Outbox outbox;
    private readonly OutboxFeeder feeder;

    public OutboxTests()
    {
        outbox = new Outbox(Capacity, clock);
        feeder = new OutboxFeeder("test", outbox, () => LinkState.Down, NullLogger.Instance);
    }

    public void Dispose()
    {
        feeder.Dispose();
        source.Dispose();
    }

    [Fact]
    public void A_new_stream_begins_at_a_self_contained_frame_some_way_before_the_awaited_one()
    {
        Capture(160, Small);
        TakeAll();

        outbox.Resume(110);

        Assert.Equal(Enumerable.Range(50, 110).Select(number => (long)number), Unpack(TakeAll()));
    }

    [Fact]
    public void Frames_that_find_no_room_become_one_gap_in_their_place()
    {
        Capture(100, Large);
        var kept = TakeAll();
        outbox.Acknowledge(kept.Count);
        Capture(1, Large);

        var later = TakeAll();

        Assert.InRange(kept.Sum(message => message.Frame.Picture.Length), Capacity * 0.9, Capacity + 2 * Large.RawBytes);
        var gap = later[0].Gap;
        Assert.Equal((kept.Count, 100, GapCause.ServerUnreachable), (gap.FirstFrame, gap.FirstFrame + gap.Frames, gap.Cause));
        Assert.Equal([100], Unpack(later[1..]));
    }

    [Fact]
    public void A_frame_that_the_server_keeps_refusing_is_given_up_with_its_group()
    {
        Capture(60, Small);

        outbox.Resume(20, skipGroup: true);
        var sent = TakeAll();

        Assert.Equal((20, 30, GapCause.Corrupt), (sent[0].Gap.FirstFrame, sent[0].Gap.Frames, sent[0].Gap.Cause));
        Assert.Equal(10, Unpack(sent[1..]).Count);
    }

    [Fact]
    public void Only_a_status_that_still_stands_is_sent_again()
    {
        outbox.Add(new SourceStatus { State = SourceState.Error });
        Capture(3, Small);
        outbox.Add(new SourceStatus { State = SourceState.Stalled });

        outbox.Resume(3);

        Assert.Equal(SourceState.Stalled, Assert.Single(TakeAll(), message => message.Status is not null).Status.State);
    }

    [Fact]
    public void A_source_that_keeps_failing_does_not_fill_the_outbox()
    {
        for (var attempt = 0; attempt < 1000; attempt++)
        {
            outbox.Add(new SourceStatus { State = SourceState.Error, Detail = $"{attempt}" });
        }

        var sent = TakeAll();

        Assert.InRange(sent.Count, 1, 20);
        Assert.Equal("999", sent[^1].Status.Detail);
    }

    [Fact]
    public void Through_random_reconnections_every_frame_arrives_intact_or_lies_in_a_gap()
    {
        var random = new Random(5);
        var (stored, stream) = (0L, new List<NodeMessage>());
        for (var step = 0; step < 400; step++)
        {
            Capture(random.Next(8), step / 50 % 2 == 0 ? Large : Small);
            for (var count = random.Next(12); count > 0 && outbox.Take() is { } message; count--)
            {
                stream.Add(NodeMessage.Parser.ParseFrom(Google.Protobuf.MessageExtensions.ToByteArray(message)));
                var (first, end) = message.Gap is { } gap ? (gap.FirstFrame,
                    gap.FirstFrame + gap.Frames) : (message.Frame.Number, message.Frame.Number + 1);
                Assert.True(first <= stored, $"frame {stored} was passed over");
                stored = Math.Max(stored, end);
            }

            if (random.Next(10) == 0)
            {
                Unpack(stream.FindAll(message => message.Frame is not null));
                stream.Clear();
                outbox.Resume(stored);
            }
            else if (random.Next(3) == 0)
            {
                outbox.Acknowledge(stored);
            }
        }

        Assert.InRange(stored, source.Captured - 100, source.Captured);
    }

    [Fact]
    public void A_steady_stream_allocates_nothing_of_a_pictures_size()
    {
        Stream(100);
        var before = GC.GetAllocatedBytesForCurrentThread();

        Stream(100);

        Assert.InRange((GC.GetAllocatedBytesForCurrentThread() - before) / 100, 0, Large.RawBytes / 20);

        void Stream(int frames)
        {
            for (var frame = 0; frame < frames; frame++)
            {
                Capture(1, Large);
                outbox.Acknowledge(TakeAll().Single().Frame.Number + 1);
            }
        }
    }

    [Theory]
    [InlineData(1000, true)]
    [InlineData(1001, false)]
    public void Sent_frames_give_way_to_new_ones_only_while_the_link_keeps_up(int unsentForMs, bool givesWay)
    {
        Capture(10, Large);
        TakeAll();
        Capture(100, Large);
        Assert.False(outbox.HasRoom(share: 1));

        clock.Advance(TimeSpan.FromMilliseconds(unsentForMs));

        Assert.Equal(givesWay, outbox.MakeRoom(share: 1));
    }

    [Fact]
    public void The_link_is_woken_by_a_message_and_rests_only_once_all_is_sent()
    {
        var woken = outbox.WhenUnsent();
        Assert.False(woken.IsCompleted);
        Capture(3, Small);
        feeder.Rest();

        Assert.True(woken.IsCompleted);
        Assert.Equal((3, false), (outbox.Heartbeat().BacklogFrames, outbox.Heartbeat().Resting));
        TakeAll();
        Assert.Equal((0, true), (outbox.Heartbeat().BacklogFrames, outbox.Heartbeat().Resting));
        Capture(2, Small);
        Assert.Equal([true, false], TakeAll().Select(message => message.Frame.FollowsRest));
    }

    private void Capture(int frames, PictureFormat format) => source.Capture(frames, format, feeder);

    private List<NodeMessage> TakeAll()
    {
        var messages = new List<NodeMessage>();
        while (outbox.Take() is { } message)
        {
            messages.Add(message);
        }

        return messages;
    }

    /// <summary>Unpacks a stream as a server that has nothing before it would, and gives the frames' numbers.</summary>
    private List<long> Unpack(List<NodeMessage> messages)
    {
        source.NewStream();
        return messages.ConvertAll(message => source.Unpack(message.Frame));
    }
}
