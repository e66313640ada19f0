using System.CommandLine;
using Framewatch.Transport;
using Microsoft.Win32.SafeHandles;

namespace Framewatch.Cli;

internal sealed class ImpairCommand
{
    private const long DefaultSeed = 1;
    private const int BrokenPipe = 32;

    private readonly Argument<string> input = new("INPUT") { Description = "An MPEG transport stream, or - for standard input" };
    private readonly Argument<string> output = new("OUTPUT") { Description = "The damaged copy, or - for standard output" };
    private readonly Option<int?> level = new Option<int?>("--level")
    {
        Description = "Bit errors: levels 1 to 6 set 0, 1, 2, 4, 8 or 16 of every 100,000 bits to zero",
        HelpName = "1..6",
    }.Between(1, BitErrors.MaxLevel);

    private readonly Option<double?> loss = new Option<double?>("--loss")
    {
        Description = "Packet loss: the share to drop, such as 0.02 for 2 %",
        HelpName = "RATE",
    }.Between(0, 1);

    private readonly Option<double?> burst = new Option<double?>("--burst")
    {
        Description = "Lose runs of this mean length (Gilbert-Elliott) [default: uniform loss]",
        HelpName = "LENGTH",
    }.Between(1, 1_000_000);

    private readonly Option<int?> datagram = new Option<int?>("--datagram")
    {
        Description = "Packets that are lost together; IPTV sends 7 in a datagram [default: 1]",
        HelpName = "N",
    }.Between(1, 348);

    private readonly Option<long?> seed = new Option<long?>("--seed")
    {
        Description = $"The same seed gives the same damage [default: {DefaultSeed}]",
        HelpName = "N",
    }.Between(0, long.MaxValue);

    public static Command Create()
    {
        var self = new ImpairCommand();
        var command = new Command("impair", "Damage a transport stream by bit errors or packet loss, from a seed")
        {
            self.input, self.output, self.level, self.loss, self.burst, self.datagram, self.seed,
        };
        command.SetAction(self.Run);
        return command;
    }

    private int Run(ParseResult call)
    {
        var impairment = Choose(call);
        var (from, to) = (call.GetRequiredValue(input), call.GetRequiredValue(output));
        try
        {
            using var source = from == "-" ? Console.OpenStandardInput() : OpenInput(from);
            var counts = impairment.Apply(
                source, () => to == "-" ? OpenStandardOutput() : OutputFile.Create(to, from));
            (to == "-" ? Console.Error : Console.Out).WriteLine(
                $"{counts.Packets} packets: {counts.DroppedPackets} dropped, {counts.DamagedPackets} with bit errors");
            return ExitCode.Ok;
        }
        catch (InvalidDataException error)
        {
            throw new CommandException($"{from}: {error.Message}");
        }
        catch (IOException error) when (error.HResult == BrokenPipe)
        {
            // Whoever read the copy has had enough.
            return ExitCode.Ok;
        }
    }

    /// <summary>The console's own stream hides a closed pipe, into which a live input would be copied for ever.</summary>
    private static Stream OpenStandardOutput()
    {
        var direct = new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write);
        return direct.CanSeek ? new BufferedStream(Console.OpenStandardOutput()) : direct;
    }

    private static FileStream OpenInput(string path)
    {
        try
        {
            return File.OpenRead(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            var cause =
                Directory.Exists(path) ? "this is a folder, not a file" : File.Exists(path) ? error.Message : "file not found";
            throw new CommandException($"{path}: {cause}");
        }
    }

    private Impairment Choose(ParseResult call)
    {
        var start = call.GetValue(seed) ?? DefaultSeed;
        return (call.GetValue(level), call.GetValue(loss), call.GetValue(burst), call.GetValue(datagram)) switch
        {
            ({ } bits, null, null, null) => new BitErrors(bits, start),
            (null, { } rate, null, var group) => PacketLoss.Uniform(rate, start, group ?? 1),
            (null, { } rate, { } run, _) when rate > PacketLoss.MaxRate(run) => throw new CommandException(
                $"bursts of {run} can lose at most {PacketLoss.MaxRate(run):0.###}; lower --loss or raise --burst"),
            (null, { } rate, { } run, var group) => PacketLoss.GilbertElliott(rate, run, start, group ?? 1),
            _ => throw new CommandException("give either --level, or --loss with its optional --burst and --datagram"),
        };
    }
}
