using Framewatch.Settings;

namespace Framewatch.UnitTests.Settings;

public sealed class YamlSettingsTests
{
    private const string Clean = "name: 'Lab: one'\nport: 80\nkeep:\n  share: 0.5\n  tags:\n    - a\n    - b\n";

    [Theory]
    [InlineData(Clean)]
    [InlineData($"```yaml\n{Clean}```\n")]
    [InlineData("\uFEFFname: 'Lab: one'\r\nport: 80\r\nkeep:\r\n\tshare: 0,5\r\n\ttags:\r\n\t\t-\ta\r\n\t\t- b")]
    [InlineData("Name:\u00A0“Lab: one”  # pasted\rPORT:\t'80'\rkeep:\r\u00A0\u00A0share: 50 %\r  tags:\r  – ‘a’\r  – b\u200B\r")]
    [InlineData("---\n{\"name\": \"Lab: one\", \"port\": 80, \"keep\": {\"share\": 0.5, \"tags\": [\"a\", \"b\"]}}\n...\n---\n")]
    [InlineData("name: 'Lab: one'\nport: 80\nkeep:\n  <<: &usual { share: 0.1, tags: [a, b] }\n  share: .5\n")]
    public void A_file_reads_the_same_however_it_was_saved(string yaml) =>
        Assert.Equal(("Lab: one", 80, 0.5, "a b"), Read(yaml));

    [Fact]
    public void Every_mistake_is_reported_at_once_in_the_files_order() => Assert.Equal(
        [
            "line 1: unknown key 'nmae'; did you mean 'name'?",
            "line 2: port must be at most 65535, not 70000",
            "line 4: keep.share must be a share such as 0.25 or 25%, not 'half'",
            "line 5: unknown key 'colour' in keep; use one of: share, tags",
            "line 6: 'port' is already set on line 2; keep one",
        ],
        Refusal("nmae: x\nport: 70000\nkeep:\n  share: half\n  colour: red\nport: 1\n").Split('\n'));

    [Theory]
    [InlineData("port:80\nname: x\n", "line 1: 'port' needs a colon and a space")]
    [InlineData("name: x\nport = 80\n", "line 2: 'port' needs a colon and a space")]
    [InlineData("name: x\nport:\n", "line 2: port has no value")]
    [InlineData("name: \"C:\\clips\"\n", "single quotes")]
    [InlineData("name: 'open\nport: 1\n", "line 1: this is not valid YAML")]
    [InlineData("name: x\n  port: 1\n", "line 2: this is not valid YAML")]
    [InlineData("keep: { share: 0,5 }\n", "write decimals with a point")]
    [InlineData("keep: 5\n", "line 1: keep must hold lines of 'key: value'")]
    [InlineData("- a\n", "line 1: the file must hold")]
    [InlineData("name: *star\n", "in quotes")]
    [InlineData("name: a\n---\nname: b\n", "line 2: a second document")]
    public void A_mistake_has_its_line_and_remedy(string yaml, string expected) => Assert.Contains(expected, Refusal(yaml));

    [Fact]
    public void Variables_override_the_file_and_are_blamed_by_name()
    {
        var variables = new Dictionary<string, string>
        {
            ["FRAMEWATCH_PORT"] = "81",
            ["FRAMEWATCH_KEEP_TAGS"] = "x, y",
            ["FRAMEWATCH_NAME"] = "",
        };
        Assert.Equal(("Lab: one", 81, 0.5, "x y"), Read(Clean, variables));
        variables["FRAMEWATCH_KEEP_SHARE"] = "7";
        Assert.Equal(
            "FRAMEWATCH_KEEP_SHARE must be at most 1, not 7",
            Assert.Throws<SettingsException>(() => Read("", variables)).Message);
    }

    [Fact]
    public void Depth_aliases_and_the_list_of_problems_are_bounded()
    {
        Assert.Contains("past the limit", Refusal("keep: " + string.Concat(Enumerable.Repeat("[\n ", 100_000))));
        var doubling =
            "a0: &a0 [x, x]\n" + string.Concat(Enumerable.Range(1, 40).Select(i => $"a{i}: &a{i} [*a{i - 1}, *a{i - 1}]\n"));
        Assert.Contains("past the limit", Refusal(doubling));
        Assert.EndsWith("and 951 more problems", Refusal(string.Concat(Enumerable.Range(0, 1000).Select(i => $"key{i}: 1\n"))));
    }

    [Fact]
    public void Scrambled_text_is_read_or_refused_and_never_crashes()
    {
        const string Symbols = "[]{}:,-?&*!|>'\"%@`#\\\n\t \u0001\uD800“”";
        var (random, refused) = (new Random(1), 0);
        for (var round = 0; round < 3000; round++)
        {
            var text = Clean;
            for (var edits = random.Next(1, 5); edits > 0; edits--)
            {
                text = text.Insert(random.Next(text.Length), $"{Symbols[random.Next(Symbols.Length)]}");
            }

            var error = Record.Exception(() => Read(text));
            Assert.True(error is null or SettingsException, $"{text}: {error}");
            refused += error is null ? 0 : 1;
        }

        Assert.InRange(refused, 1000, 2999);
    }

    [Theory]
    [InlineData("plain")]
    [InlineData("null")]
    [InlineData("")]
    [InlineData("a: b # c\n- “d”, \\ \"é\" \u00A0\u200B 📺 ")]
    public void Quoted_text_reads_back_the_same(string text) =>
        Assert.Equal(text, Read($"name: {YamlSettings.Quote(text)}").Name);

    private static string Refusal(string yaml) => Assert.Throws<SettingsException>(() => Read(yaml)).Message;

    private static (string? Name, int? Port, double? Share, string Tags) Read(
        string yaml, Dictionary<string, string>? variables = null) =>
        YamlSettings.Read(
            yaml,
            file =>
            {
                var keep = file.Child("keep");
                return (
                    file.Text("name"), file.WholeNumber("port", 0, 65535),
                    keep.Share("share"), string.Join(' ', keep.Texts("tags") ?? []));
            },
            variables);
}
