using System.CommandLine;
using System.Text;
using System.Text.Json;
using Framewatch.Settings;
using Framewatch.Testing;

namespace Framewatch.Cli;

internal sealed class TestCommand
{
    private readonly AccessFlags access = new();
    private readonly Option<string> server = Text("--server", "URL", "The address of the server's page", required: true);
    private readonly Option<string> channel = Text("--channel", "NAME", "The box under test", required: true);
    private readonly Option<string> reference = Text("--reference", "NAME", "A good box that is fed the same stream");
    private readonly Option<string> baseline = Text("--baseline", "NAME", "A saved run to compare with, in place of a reference");
    private readonly Option<string> spec = Text("--spec", "FILE", "Limits in YAML [default: with no reference, no red alarm]");
    private readonly Option<string> specName = Text("--spec-name", "NAME", "A specification that is stored on the server");
    private readonly Option<string> name = Text("--name", "TEXT", "The run's name [default: the channel's]");
    private readonly Option<string> saveBaseline = Text("--save-baseline", "NAME", "Save the run as this baseline, if it passes");
    private readonly Option<string> junit = Text("--junit", "FILE", "Write the checks as JUnit XML");
    private readonly Option<string> report = Text("--report", "FILE.html", "Write the report, with charts and pictures");
    private readonly Option<bool> json = new("--json") { Description = "Print one JSON object in place of the summary" };
    private readonly Option<string[]> tags = new("--tag")
    {
        Description = "Such as model, firmware, stream or error_level; may be repeated",
        HelpName = "KEY=VALUE",
    };

    private readonly Option<double?> duration = new Option<double?>("--duration")
    {
        Description = "How long to watch",
        HelpName = "SECONDS",
        Required = true,
    }.Between(1.0, 4 * 3600);

    public static Command Create()
    {
        var self = new TestCommand();
        var command = new Command("test", "Watch a box for a while: exit 0 if it passed, 1 if it failed, 3 if the rig did")
        {
            self.server, self.channel, self.duration, self.reference, self.baseline, self.spec, self.specName, self.name,
            self.tags, self.junit, self.report, self.json, self.saveBaseline,
        };
        self.access.AddTo(command);
        command.SetAction(self.RunAsync);
        return command;
    }

    private static Option<string> Text(string flag, string helpName, string description, bool required = false) =>
        new(flag) { Description = description, HelpName = helpName, Required = required };

    private static Uri Address(string text) =>
        Uri.TryCreate(text.Contains("://", StringComparison.Ordinal) ? text : $"http://{text}", UriKind.Absolute, out var uri)
            && uri.Scheme is "http" or "https"
            ? uri
            : throw new CommandException("--server takes the address of the page, such as http://localhost:7080");

    private static void Print(TestRun run, Uri page)
    {
        foreach (var check in run.Findings!.Checks)
        {
            var verdict = check.Verdict.ToString().ToLowerInvariant();
            Console.WriteLine(Terminal.Plain($"{verdict,-7} {check.Name}: {check.Detail} {Facts.Places(check)}".TrimEnd()));
        }

        Console.WriteLine(Terminal.Plain($"{run.Verdict.ToString()!.ToUpperInvariant()}: {run.Name}. See {page}"));
    }

    private async Task<int> RunAsync(ParseResult call, CancellationToken cancel)
    {
        var address = Address(call.GetRequiredValue(server));
        string?[] inputs = [call.GetValue(spec), access.TokenFile(call)];

        // Made first: a wrong path must not cost a run, and an old result must not be taken for this one's.
        await using var junitFile = call.GetValue(junit) is { } xml ? OutputFile.Create(xml, inputs) : null;
        await using var reportFile = call.GetValue(report) is { } html ? OutputFile.Create(html, inputs) : null;
        var run = new TestRun
        {
            Id = "",
            Channel = call.GetRequiredValue(channel),
            Name = call.GetValue(name) ?? call.GetRequiredValue(channel),
            StartedAt = DateTimeOffset.UtcNow,
        };
        try
        {
            using var client = new TestClient(address, access.Read(call, address));
            run = await client.StartAsync(Request(call), cancel);
            run = await WaitAsync(client, run, cancel);
            junitFile?.Write(JunitReport.Write(run, run.Findings!));
            reportFile?.Write(await client.GetAsync($"test-runs/{run.Id}/report.html", cancel));
            if (call.GetValue(json))
            {
                Console.WriteLine(JsonSerializer.Serialize(run, CommandJson.Options));
            }
            else
            {
                Print(run, client.PageOf(run));
            }

            if (run.Verdict == Verdict.Passed && call.GetValue(saveBaseline) is { } saved)
            {
                await client.SendAsync(HttpMethod.Put, $"baselines/{Uri.EscapeDataString(saved)}", new { Run = run.Id }, cancel);
            }

            return run.Verdict switch { Verdict.Passed => ExitCode.Ok, Verdict.Failed => ExitCode.Red, _ => ExitCode.RigFailed };
        }
        catch (Exception failure) when (run.Verdict is null && CommandException.From(failure) is { } error)
        {
            run = run with { Findings = Findings.OfError(error.Message) };
            junitFile?.Write(JunitReport.Write(run, run.Findings));
            reportFile?.Write(Encoding.UTF8.GetBytes(HtmlReport.Write(run, null, [], null)));
            throw;
        }
    }

    private static async Task<TestRun> WaitAsync(TestClient client, TestRun run, CancellationToken cancel)
    {
        try
        {
            return await client.WaitAsync(run, cancel);
        }
        catch (OperationCanceledException)
        {
            using var limit = new CancellationTokenSource(TimeSpan.FromSeconds(5));
            await client.SendAsync(HttpMethod.Post, $"test-runs/{run.Id}/cancel", null, limit.Token);
            throw new CommandException("interrupted; the run is cancelled", ExitCode.RigFailed);
        }
    }

    private object Request(ParseResult call)
    {
        if (call.GetValue(saveBaseline) is { } saved && Protos.LinkLimits.NameProblem(saved) is { } problem)
        {
            throw new CommandException($"--save-baseline is wrong: {problem}");
        }

        var pairs = new Dictionary<string, string>();
        foreach (var (key, value) in (call.GetValue(tags) ?? []).Select(tag => InputFlags.Pair(tag, "--tag takes KEY=VALUE")))
        {
            pairs[key] = pairs.ContainsKey(key) ? throw new CommandException($"--tag {key} is given twice") : value;
        }

        return new
        {
            Channel = call.GetValue(channel),
            DurationS = call.GetValue(duration),
            Name = call.GetValue(name),
            Reference = call.GetValue(reference),
            Baseline = call.GetValue(baseline),
            SpecificationYaml = call.GetValue(spec) is { } path ? ReadSpecification(path, call) : null,
            Specification = call.GetValue(specName) ?? Path.GetFileName(call.GetValue(spec)),
            Tags = pairs,
        };
    }

    private string ReadSpecification(string path, ParseResult call)
    {
        try
        {
            return call.GetValue(specName) is not null
                ? throw new CommandException("give --spec or --spec-name, not both")
                : UserFile.Read(path, text => (SpecificationReader.Parse(text), Text: text)).Text;
        }
        catch (SettingsException error)
        {
            throw new CommandException(SpecificationReader.OneLine(error));
        }
    }
}
