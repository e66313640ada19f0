using System.Text.Json.Nodes;
using Framewatch.Settings;

namespace Framewatch.EndToEndTests;

/// <summary>The page's unit tests hold its own readers to the same cases.</summary>
public sealed class NumberReadingTests
{
    [Fact]
    public void The_files_read_numbers_as_the_page_does()
    {
        var cases = JsonNode.Parse(File.ReadAllText(Checkout.PathOf("monitor-web/src/ui/numbers.cases.json")))!;
        Holds("number", text => UserValue.Number(text));
        Holds("share", UserValue.Share);
        Holds("seconds", text => UserValue.Duration(text)?.TotalSeconds);

        void Holds(string kind, Func<string, double?> read) =>
            Assert.All(cases[kind]!.AsObject(), one => Assert.Equal((one.Key, (double?)one.Value), (one.Key, read(one.Key))));
    }
}
