using System.CommandLine;
using System.Reflection;
using System.Text.Json.Nodes;

namespace Framewatch.EndToEndTests.Contracts;

/// <summary>Holds this build to the snapshots beside this file. <c>docs/releasing.md</c> says how to refresh them.</summary>
public sealed class ContractTests
{
    [Fact]
    public void The_command_line_keeps_its_promises() => Keeps("commands.txt", CommandTerms.Of(Cli.Commands.Create()));

    [Fact]
    public void The_proto_files_keep_their_promises() => Keeps("protos.txt", ProtoTerms.Files.SelectMany(ProtoTerms.Of));

    [Fact]
    public void The_public_types_keep_their_promises() => Keeps(
        "types.txt",
        Directory.GetFiles(AppContext.BaseDirectory, "Framewatch.*.dll").Order(StringComparer.Ordinal)
            .Select(file => Assembly.Load(AssemblyName.GetAssemblyName(file)))
            .Where(assembly => assembly != typeof(ContractTests).Assembly)
            .SelectMany(TypeTerms.Of));

    [Fact]
    public async Task The_api_keeps_its_promises()
    {
        await using var server = await TestServer.StartAsync();
        Keeps("openapi.json", await server.Api.Http.GetStringAsync("openapi.json") + "\n", ApiTerms);
    }

    [Theory]
    [InlineData("\"/api/v1/layouts\"", "\"/api/v1/walls\"", "gone: GET /api/v1/layouts")]
    [InlineData("\"frames_missed\": {", "\"frames_lost\": {", ".frames_missed")]
    [InlineData("\"type\": \"boolean\"", "\"type\": [\"boolean\", \"null\"]", "! may be null")]
    [InlineData("\"name\": \"limit\",", "\"name\": \"limit\", \"required\": true,", "! requires limit")]
    [InlineData("Role needed: viewer", "Role needed: admin", "is for viewer")]
    [InlineData("\"paths\": {", "\"paths\": { \"/new\": { \"put\": { \"requestBody\": { \"required\": true } } },", null)]
    [InlineData("\"properties\": {", "\"properties\": { \"added\": { \"type\": \"string\" },", null)]
    [InlineData("\"parameters\": [", "\"parameters\": [{ \"name\": \"added\", \"in\": \"query\" },", null)]
    [InlineData("ChannelView", "Renamed", null)]
    public void A_change_to_the_api_is_a_break_only_if_a_client_can_fail(string text, string changed, string? said)
    {
        var released = File.ReadAllText(PathOf("openapi.json"));
        Assert.Contains(text, released);

        var breaks = Terms.Breaks(ApiTerms(released), ApiTerms(released.Replace(text, changed, StringComparison.Ordinal)));

        Assert.True(said is null ? breaks.Count == 0 : breaks.Exists(line => line.Contains(said)), string.Join('\n', breaks));
    }

    [Fact]
    public void A_change_to_the_command_line_is_a_break_only_if_a_script_can_fail()
    {
        var released = With(new Option<string>("--size"));

        Assert.Empty(Terms.Breaks(released, With(new Option<string[]>("--dimensions", "--size"), new Option<bool>("--json"))));
        Assert.Equal(["gone: framewatch --size takes a value"], Terms.Breaks(released, With(new Option<bool>("--size"))));
        Assert.Equal(
            ["new: framewatch ! requires --size"],
            Terms.Breaks(released, With(new Option<string>("--size") { Required = true })));

        static IEnumerable<string> With(params Option[] options)
        {
            var command = new Command("framewatch");
            Array.ForEach(options, command.Add);
            return CommandTerms.Of(command);
        }
    }

    [Fact]
    public void A_change_to_a_type_is_a_break_only_if_a_caller_can_fail()
    {
        static List<string> Breaks(Type changed) => Terms.Breaks(TypeTerms.Of(typeof(Released), "T"), TypeTerms.Of(changed, "T"));

        Assert.Empty(Breaks(typeof(Extended)));
        Assert.Equal(
            [
                "gone: T Limit = 1", "gone: T Read may be called without count", "gone: T set_Name(String value): Void",
                "new: T ! requires Name",
            ],
            Breaks(typeof(Broken)).Order(StringComparer.Ordinal));
    }

    private static string PathOf(string snapshot) => Checkout.PathOf($"tests/EndToEnd/Contracts/{snapshot}");

    private static IEnumerable<string> ApiTerms(string json) => new OpenApiTerms(JsonNode.Parse(json)!).All;

    private static void Keeps(string snapshot, IEnumerable<string> terms) =>
        Keeps(snapshot, string.Join('\n', terms) + "\n", text => text.Split('\n'));

    /// <summary>A refresh takes additions in, and never a break.</summary>
    private static void Keeps(string snapshot, string present, Func<string, IEnumerable<string>> terms)
    {
        var breaks = Terms.Breaks(terms(File.ReadAllText(PathOf(snapshot))), terms(present));
        Assert.True(breaks.Count == 0, $"This breaks what {snapshot} promises:\n{string.Join('\n', breaks.Take(30))}");
        if (Checkout.Refreshing)
        {
            File.WriteAllText(PathOf(snapshot), present);
        }
    }

    private sealed class Released
    {
        public const int Limit = 1;

        public string Name { get; set; } = "";

        public static int Read(int count = 0) => count;
    }

    private sealed class Extended
    {
        public const int Limit = 1;

        public string Name { get; set; } = "";

        public static int Read(int count = 0) => count;

        public static long Read(long count) => count;
    }

    private sealed class Broken
    {
        public const int Limit = 2;

        public required string Name { get; init; }

        public static int Read(int count) => count;
    }
}
