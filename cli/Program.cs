using System.CommandLine;
using Framewatch.Cli;
using Framewatch.Media;
using Framewatch.Prediction;
using Framewatch.Settings;

var root = Commands.Create();

// Without response files, an input's name may begin with '@'.
var call = root.Parse(args.Length == 0 ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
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
    return await call.InvokeAsync(new InvocationConfiguration
    {
        EnableDefaultExceptionHandler = false,
        ProcessTerminationTimeout = TimeSpan.FromSeconds(20),
    });
}
catch (CommandException error)
{
    return Fail(error.Message, error.ExitCode);
}
catch (Exception error) when (error is SettingsException or PredictionException)
{
    return Fail(error.Message, ExitCode.Unusable);
}
catch (MediaException error)
{
    return Fail(error.Message, ExitCode.Of(error));
}
catch (OperationCanceledException)
{
    return Fail("interrupted", ExitCode.RigFailed);
}
catch (Exception error) when (error is IOException or UnauthorizedAccessException)
{
    return Fail(error.Message, ExitCode.RigFailed);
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
