using FFmpeg.AutoGen;
using Framewatch.Media;

namespace Framewatch.UnitTests.Media;

public sealed class GrabberTests
{
    [Theory]
    [InlineData(60, 60, 0.4)]
    [InlineData(60, 59.94, 0.3)]
    [InlineData(25, 24, 0.1)]
    [InlineData(60, 50, 0.1)]
    [InlineData(60, 30, 0.1)]
    [InlineData(60, 24, 0.05)]
    [InlineData(25, 60, 0.1)]
    public void Jitter_and_a_wrongly_announced_rate_lose_nothing(double announced, double rate, double jitter)
    {
        for (var seed = 0; seed < 50; seed++)
        {
            var (lost, period) = Find(Enumerable.Range(0, 2000), announced, rate, jitter, seed);

            Assert.Equal((seed, 0), (seed, lost.Sum()));
            Assert.Equal(1, rate * period.TotalSeconds, 0.04);
        }
    }

    [Theory]
    [InlineData(30, 6, 0)]
    [InlineData(30, 6, 0.3)]
    [InlineData(30, 1, 0.25)]
    [InlineData(5, 1, 0.05)]
    [InlineData(3, 1, 0.05)]
    [InlineData(300, 200, 0.05)]
    public void Each_loss_is_counted_at_the_picture_after_it(int cycle, int dropped, double jitter)
    {
        var kept = Enumerable.Range(0, 3020).Where(number => number >= 3000 || number % cycle < cycle - dropped).ToList();
        for (var seed = 0; seed < 50; seed++)
        {
            var (lost, _) = Find(kept, 60, 59.94, jitter, seed);

            Assert.Equal([0, .. kept.Zip(kept.Skip(1), (before, after) => after - before - 1L)], lost);
        }
    }

    [Fact]
    public void Pictures_that_are_stamped_late_and_in_a_burst_are_not_lost()
    {
        double[] places = [0, 1, 2, 3, 7.7, 7.8, 7.9, 8.0, 8.1, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20];
        var finder = new LossFinder<int>();
        Array.ForEach(places, place => finder.Add(0, TimeSpan.FromSeconds(place / 25), TimeSpan.FromSeconds(0.04), default));

        Assert.All(places, _ => Assert.Equal(0, finder.Take(ended: false)!.Value.Before.Lost));
    }

    /// <summary>The warnings are worded as in FFmpeg's <c>decklink_dec.cpp</c>.</summary>
    [Fact]
    public unsafe void A_decklink_cards_frames_with_no_signal_are_an_outage()
    {
        FFmpegLibrary.Load();
        var context = ffmpeg.avformat_alloc_context();
        using var card = Grabber.For(new MediaInput("decklink:DeckLink Mini Recorder"), context)!;
        using var options = new OptionSet();
        List<string> outages = [];
        card.OnOutage = outages.Add;
        card.Prepare(options);
        var packet = new AVPacket { size = 1 };

        var before = card.Takes(&packet);
        ffmpeg.av_log(context, ffmpeg.AV_LOG_WARNING, "Frame received (#2) - No input signal detected - Frames dropped 1\n");
        var during = card.Takes(&packet);
        ffmpeg.av_log(context, ffmpeg.AV_LOG_WARNING, "Frame received (#3) - Input returned - Frames dropped 2\n");
        var after = card.Takes(&packet);
        ffmpeg.avformat_free_context(context);

        Assert.Equal((true, false, true), (before, during, after));
        Assert.Equal([Grabber.NoSignal], outages);
        Assert.Equal(Grabber.NoSignal, card.TakeNote(TimeSpan.Zero).Outage);
        Assert.True(options.Has("draw_bars") && options.Has("signal_loss_action"));
    }

    /// <summary>Like DeckLink's read, this filter's wait cannot be interrupted.</summary>
    [Fact]
    public async Task A_device_whose_read_never_returns_stalls_and_can_be_closed()
    {
        var input = new MediaInput("lavfi:testsrc2=s=96x64:r=25,setpts=PTS+gte(N\\,60)*3000/TB,realtime=limit=4000:speed=10")
        {
            StallTimeout = TimeSpan.FromSeconds(0.5),
        };

        var reading = Task.Factory.StartNew(() => Workshop.Read(input), TaskCreationOptions.LongRunning);

        var error = await Assert.ThrowsAsync<MediaException>(() => reading.WaitAsync(TimeSpan.FromSeconds(60)));
        Assert.Equal(MediaProblem.Stalled, error.Problem);
    }

    private static (List<long> Lost, TimeSpan Period) Find(
        IEnumerable<int> numbers, double announced, double rate, double jitter, int seed)
    {
        var (finder, random, lost) = (new LossFinder<int>(), new Random(seed), new List<long>());
        void Drain(bool ended)
        {
            while (finder.Take(ended) is { } taken)
            {
                lost.Add(taken.Before.Lost);
            }
        }

        foreach (var number in numbers)
        {
            var time = TimeSpan.FromSeconds((number + jitter * (2 * random.NextDouble() - 1)) / rate);
            finder.Add(number, time, TimeSpan.FromSeconds(1 / announced), default);
            Drain(ended: false);
        }

        Drain(ended: true);
        return (lost, finder.Period);
    }
}
