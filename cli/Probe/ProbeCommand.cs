using System.CommandLine;
using System.Text.Json;
using Framewatch.Media;

namespace Framewatch.Cli;

internal sealed class ProbeCommand
{
    private const double DefaultSeconds = 3;

    private readonly InputFlags inputFlags = new();
    private readonly Argument<string> location = new("INPUT")
    {
        Description = "A transport stream: a file, - for standard input, or a URL such as udp://239.1.1.1:5000",
    };

    private readonly Option<bool> json = new("--json") { Description = "Print one JSON object in place of the tables" };
    private readonly Option<double?> duration = new Option<double?>("--duration")
    {
        Description = $"How long to listen to a URL; a file is read to its end [default: {DefaultSeconds}]",
        HelpName = "SECONDS",
    }.Between(0.1, 604_800);

    public static Command Create()
    {
        var self = new ProbeCommand();
        var command = new Command("probe", "List a multiplex's programmes and PIDs, with its TR 101 290 errors")
        {
            self.location, self.json, self.duration,
        };
        self.inputFlags.AddLocationFlagsTo(command);
        command.SetAction((call, cancellation) => Task.Run(() => self.Run(call, cancellation), CancellationToken.None));
        return command;
    }

    private int Run(ParseResult call, CancellationToken cancellation)
    {
        var input = inputFlags.Read(call, call.GetRequiredValue(location));
        try
        {
            var report =
                TransportProbe.Read(input, TimeSpan.FromSeconds(call.GetValue(duration) ?? DefaultSeconds), cancellation);
            if (call.GetValue(json))
            {
                using var output = Console.OpenStandardOutput();
                using var writer = new Utf8JsonWriter(output, new JsonWriterOptions { Indented = true });
                TransportJson.Write(writer, report);
                writer.Flush();
                output.Write("\n"u8);
            }
            else
            {
                TransportSummary.Write(input.ToString(), report, Terminal.Output());
            }

            return ExitCode.Ok;
        }
        catch (MediaException error)
        {
            throw CommandException.For(input, error);
        }
    }
}
