using System.Text;
using System.Text.RegularExpressions;
using Framewatch.Node;
using Framewatch.Settings;
using Framewatch.UnitTests.Media;

namespace Framewatch.UnitTests.Node;

public sealed partial class NodeSettingsTests : IDisposable
{
    private static readonly string Shipped = Path.Combine(AppContext.BaseDirectory, "node.yaml");

    private readonly Workshop shop = new();

    public void Dispose() => shop.Dispose();

    [Fact]
    public void The_shipped_file_states_the_defaults()
    {
        var (settings, defaults) = (NodeSettingsFile.Read(Shipped), new NodeSettings());

        Assert.Empty(settings.Servers);
        Assert.Empty(settings.Channels);
        Assert.Equal((null, 0), (settings.Access.Token, settings.Access.Fingerprints.Count));
        Assert.Equal(
            defaults, settings with { Servers = defaults.Servers, Channels = defaults.Channels, Access = defaults.Access });
    }

    [Fact]
    public void The_shipped_examples_work_once_they_are_uncommented()
    {
        var settings = Read(ExampleMarks().Replace(File.ReadAllText(Shipped), ""));

        var box = settings.Channels[1].Input;
        Assert.Empty(settings.Problems());
        Assert.Equal(["News", "Box 3"], settings.Channels.Select(channel => channel.Name));
        Assert.Equal(
            ("v4l2:/dev/video0", (720, 576), 101, "PAL"), (box.Location, box.Size, box.Program, box.Options["standard"]));
        Assert.Equal(("alsa:hw:1", "48000"), (box.Sound!.Location, box.Sound.Options["sample_rate"]));
    }

    [Fact]
    public void A_path_counts_from_the_files_folder() =>
        Assert.Equal(shop.PathOf("clips/a.ts"), Read("channels:\n  a: clips/a.ts").Channels[0].Input.Location);

    [Fact]
    public void Every_mistake_is_reported_with_its_line()
    {
        var error = Assert.Throws<SettingsException>(
            () => Read("servers: ftp://x\nbufer: 1\nchannels:\n  a/b: x.ts\n  c:\n    input: x.yuv\n    size: large\n"));

        Assert.Equal([1, 2, 4, 7], error.Problems.Select(problem => problem.Line));
    }

    [Theory]
    [InlineData("probe1", "https://probe1:7081/")]
    [InlineData("probe1:80", "https://probe1:80/")]
    [InlineData("[::1]:9000", "http://[::1]:9000/")]
    [InlineData("https://probe1", "https://probe1/")]
    [InlineData("http://probe1/api", null)]
    [InlineData("", null)]
    public void A_server_is_a_url_or_a_host(string text, string? address) =>
        Assert.Equal(address, NodeSettings.ParseServer(text)?.ToString());

    [GeneratedRegex(@"^#(?=  )| \[\]$| \{\}$", RegexOptions.Multiline)]
    private static partial Regex ExampleMarks();

    private NodeSettings Read(string yaml) => NodeSettingsFile.Read(shop.Write("node.yaml", Encoding.UTF8.GetBytes(yaml)));
}
