using Framewatch.Frames;
using Framewatch.Server;
using Framewatch.Server.Pipeline;
using Framewatch.UnitTests.Analysis;

namespace Framewatch.UnitTests.Server;

/// <summary>Frames come at 25 a second, and one second is kept on each side of a fault's start.</summary>
public sealed class PreRollTests : IDisposable
{
    internal static readonly EvidenceSettings OneSecond = new()
    {
        Before = TimeSpan.FromSeconds(1),
        After = TimeSpan.FromSeconds(1),
    };

    private readonly PreRoll preRoll = new(OneSecond);

    public void Dispose() => preRoll.Dispose();

    [Fact]
    public void Five_pictures_a_second_around_the_start_are_given_once_each_as_they_come()
    {
        Add(0, 111);
        Assert.Empty(Take());

        preRoll.Want(TimeSpan.FromSeconds(4));
        Assert.Equal([75, 80, 85, 90, 95, 100, 105, 110], Take());

        Add(111, 200);
        preRoll.Want(TimeSpan.FromSeconds(4));
        Assert.Equal([115, 120, 125], Take());
    }

    [Fact]
    public void A_notable_frame_is_kept_however_soon_it_comes()
    {
        Add(0, 2);
        using var frame = FrameAt(2);
        preRoll.Add(frame, default, notable: true);

        preRoll.Want(TimeSpan.Zero);

        Assert.Equal([0, 2], Take());
    }

    [Theory]
    [InlineData(true, 11)]
    [InlineData(false, 0)]
    public void Old_pictures_are_kept_only_around_a_reserved_time(bool reserved, int kept)
    {
        preRoll.Reserve(reserved ? [TimeSpan.FromSeconds(2)] : []);
        Add(0, 500);

        preRoll.Want(TimeSpan.FromSeconds(2));

        Assert.Equal(Enumerable.Range(0, kept).Select(index => 25L + (5 * index)), Take());
    }

    [Fact]
    public void Clearing_forgets_reserved_pictures_too()
    {
        preRoll.Reserve([TimeSpan.Zero]);
        Add(0, 25);

        preRoll.Clear();
        preRoll.Want(TimeSpan.Zero);

        Assert.Empty(Take());
    }

    internal static Frame FrameAt(long number)
    {
        var frame = Measuring.Grey(32, 18, (_, _) => (int)(number % 200), number);
        frame.Time = TimeSpan.FromMilliseconds(40 * number);
        return frame;
    }

    private void Add(int from, int until)
    {
        for (var number = from; number < until; number++)
        {
            using var frame = FrameAt(number);
            preRoll.Add(frame, default, notable: false);
        }
    }

    private List<long> Take()
    {
        List<EvidencePicture> taken = [];
        preRoll.TakeWanted(taken);
        var numbers = taken.ConvertAll(evidence => evidence.Picture.Number);
        taken.ForEach(evidence => evidence.Dispose());
        return numbers;
    }
}
