using System.CommandLine;
using System.CommandLine.Invocation;
using System.Text;
using Framewatch.Cli;

// Names come in as UTF-8 and printed profiles are read back as UTF-8, whatever the locale says.
Console.OutputEncoding = new UTF8Encoding();
string[] words = args switch { [] => ["--help"], ["help", .. var topic] => [.. topic, "--help"], _ => args };
var root = Commands.For(words[0]);

// Without response files, an input's name may begin with '@'.
var call = root.Parse(words, new ParserConfiguration { ResponseFileTokenReplacer = null });
var misspelt = UnknownFlag.In(call);
if ((call.Errors.Count > 0 || misspelt is not null) && call.Action is not { ClearsParseErrors: true })
{
    var named = call.CommandResult.Command;
    var command = string.Concat(named.Parents.Append(named).Where(word => word != root).Select(word => $"{word.Name} "));

    // A misspelt word causes other errors too, which are listed before it.
    var first = call.Errors.FirstOrDefault(error => error.Message.StartsWith("Unrecognized", StringComparison.Ordinal))
        ?? call.Errors.ElementAtOrDefault(0);
    var problem = Terminal.WithoutSecrets(misspelt ?? first!.Message).TrimEnd('.');
    return Fail($"{problem}; see 'framewatch {command}--help'", ExitCode.Unusable);
}

try
{
    var invocation = new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null };
    return call.Action is AsynchronousCommandLineAction
        ? await StopSignals.RunAsync(stop => call.InvokeAsync(invocation, stop))
        : call.Invoke(invocation);
}
catch (Exception error) when (CommandException.From(error) is { } known)
{
    return Fail(known.Message, known.ExitCode);
}
catch (Exception error)
{
    Console.Error.WriteLine($"framewatch: this is a bug in Framewatch: {error}");
    return ExitCode.RigFailed;
}

static int Fail(string message, int exitCode)
{
    Console.Error.WriteLine($"framewatch: {Terminal.Plain(message)}");
    return exitCode;
}
