using System.CommandLine;
using Framewatch.Media;
using Framewatch.Prediction;
using Framewatch.Settings;
using Framewatch.Transport;

namespace Framewatch.Cli;

internal sealed class LossCommand
{
    private const int LongestPattern = 48;

    private readonly Argument<string?> stream = new("STREAM")
    {
        Description = "A transport stream, from a file or live, in which to measure whatever is not given by a flag",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<string> gop = new("--gop")
    {
        Description = "Pictures from one I picture to the next, and from one I or P picture to the next, such as 12,3",
        HelpName = "N,M",
    };

    private readonly Option<bool> closed = new("--closed") { Description = "No picture needs the next GOP's I picture" };

    private readonly Option<string> packets = new("--packets")
    {
        Description = "The mean number of packets in an I, a P and a B picture",
        HelpName = "I,P,B",
    };

    private readonly Option<string> loss = new("--loss")
    {
        Description = "The share of packets that is lost, such as 0.02 or 2%",
        HelpName = "RATE",
    };

    private readonly Option<double?> burst = new Option<double?>("--burst")
    {
        Description = $"The mean run of lost packets in the Gilbert-Elliott simulation [default: {LossQuestion.UsualBurst}]",
        HelpName = "LENGTH",
    }.Between(1, LossQuestion.MostBurst);

    private readonly Option<double?> initial = new Option<double?>("--initial", "--ssim")
    {
        Description = "The quality after encoding, such as an SSIM of 0.8, for the expected delivered quality",
        HelpName = "QUALITY",
    }.Between(0, 100);

    private readonly Option<int?> seed = new Option<int?>("--seed")
    {
        Description = $"The same seed gives the same simulation [default: {LossQuestion.UsualSeed}]",
        HelpName = "N",
    }.Between(0, int.MaxValue);

    private readonly ClipFlags flags = new(usualSeconds: 10, "How long to listen to a live stream; a file is read to its end");

    public static Command Create()
    {
        var self = new LossCommand();
        var command = new Command("loss", "Give the share of pictures that can be decoded at a packet loss rate")
        {
            self.stream, self.gop, self.closed, self.packets, self.loss, self.burst, self.initial, self.seed,
        };
        self.flags.AddTo(command);
        command.SetAction((call, cancellation) => Task.Run(() => self.Run(call, cancellation), cancellation));
        return command;
    }

    private static IEnumerable<string> Describe(LossPrediction prediction)
    {
        var (shape, sizes) = (prediction.Gop, prediction.Packets);
        var pattern = shape.Length > LongestPattern ? $"{shape.Pattern[..LongestPattern]}..." : shape.Pattern;
        yield return $"GOP({shape.Length},{shape.Spacing}) {pattern}, "
            + $"with {sizes.I}, {sizes.P} and {sizes.B} packets in I, P and B";
        yield return $"At a loss of {prediction.Loss:0.###### %}, {Share(prediction.Decodable)} of the pictures can be decoded.";
        yield return $"Simulated: {Share(prediction.Simulated.Uniform)} under uniform loss, "
            + $"{Share(prediction.Simulated.GilbertElliott)} in bursts of {prediction.Burst} (Gilbert-Elliott).";
        if (prediction.DeliveredQuality is { } delivered)
        {
            yield return $"Expected delivered quality: {delivered:0.###}, of an initial {prediction.InitialQuality}.";
        }

        yield return $"\n{"Loss",10}  {"Formula",8}  {"Uniform",8}  {"Bursts",8}";
        foreach (var (rate, decodable, simulated) in prediction.Curve.Where((_, index) => index % 2 == 0))
        {
            yield return $"{rate,10:0.###### %}  {Share(decodable),8}  "
                + $"{Share(simulated.Uniform),8}  {Share(simulated.GilbertElliott),8}";
        }

        static string Share(double? share) => share is null ? "-" : $"{share:0.0 %}";
    }

    /// <summary>The wanted programme, or else the first whose GOP could be measured.</summary>
    private static ProgrammeReport Choose(IReadOnlyList<ProgrammeReport> all, int? wanted)
    {
        List<ProgrammeReport> videos = [.. all.Where(one => one.Video is not null && (wanted is null || one.Number == wanted))];
        return videos.Find(one => one.Gop is not null) ?? throw new MediaException(videos switch
        {
            [] when wanted is null => "there is no video in it",
            [] => $"there is no programme {wanted} with video; 'framewatch probe' lists them",
            _ when videos.TrueForAll(one => one.Scrambled) => "the video is scrambled, which hides its pictures' types",
            _ => "it holds no whole GOP of MPEG-2, H.264 or HEVC, from one I picture to the next; use a longer piece",
        });
    }

    private int Run(ParseResult call, CancellationToken cancellation)
    {
        var shape = call.GetValue(gop) is { } pair ? Gop.Parse(pair, call.GetValue(closed)) : null;
        var sizes = call.GetValue(packets) is { } counts ? PicturePackets.Parse(counts) : null;
        var rate = call.GetValue(loss) is not { } text ? (double?)null
            : UserValue.Share(text) is >= 0 and <= 1 and var share ? share
            : throw new CommandException($"--loss takes a share from 0 to 1, such as 0.02 or 2%, not '{text}'");
        var measured = call.GetValue(stream) is { } location ? Measure(flags.Input(call, location), call, cancellation) : null;
        if (measured is null && (shape is null || sizes is null || rate is null))
        {
            throw new CommandException("give either a stream, or all of --gop, --packets and --loss");
        }

        var question = new LossQuestion(shape ?? measured!.Gop, sizes ?? measured!.Packets, rate ?? measured!.Loss)
        {
            Burst = call.GetValue(burst) ?? LossQuestion.UsualBurst,
            InitialQuality = call.GetValue(initial),
            Seed = call.GetValue(seed) ?? LossQuestion.UsualSeed,
        };
        return flags.Print(call, LossPrediction.Make(question), Describe);
    }

    private LossQuestion Measure(MediaInput input, ParseResult call, CancellationToken cancellation)
    {
        try
        {
            var programme = Choose(TransportProbe.Read(input, flags.Longest(call), cancellation).Programmes, input.Program);
            var (video, means) = (programme.Video!, programme.Gop!);
            return new LossQuestion(
                Gop.Nearest(means.Length, means.AnchorDistance, call.GetValue(closed)),
                PicturePackets.Nearest(means.PacketsI, means.PacketsP, means.PacketsB),
                (double)video.LostPackets / (video.Packets + video.LostPackets));
        }
        catch (MediaException error)
        {
            throw CommandException.For(input, error);
        }
    }
}
