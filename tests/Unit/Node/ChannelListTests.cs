using System.Text;
using Framewatch.Media;
using Framewatch.Node;
using Framewatch.Settings;
using Framewatch.UnitTests.Media;

namespace Framewatch.UnitTests.Node;

public sealed class ChannelListTests : IDisposable
{
    private readonly Workshop shop = new();

    public void Dispose() => shop.Dispose();

    [Fact]
    public void A_playlist_reads_as_middleware_and_vlc_write_it()
    {
        const string List = """
            #EXTM3U url-tvg="http://guide.example/a,b.xml"

            #EXTINF:-1 tvg-name="x" group-title="News, UK",News 24/7, HD
            #EXTGRP:News
            #EXTVLCOPT:program=101
            udp://@239.1.1.1:5000
            #EXTINF:-1,Switched off
            #EXTVLCOPT:program=7
            #udp://@239.1.1.9:5000
            #EXTINF:-1 tvg-name="Télé",
            rtp://10.0.0.1@232.1.1.1:5000
            #EXTINF:0,Télé
            udp://@239.001.001.010
            #EXTINF:0,Télé
            udp://@239.001.001.010
            udp://[ff15::1]:5000
            """;

        Assert.Equal(
            [
                "News 24 7 HD = udp://239.1.1.1:5000, programme 101", "Télé = rtp://232.1.1.1:5000 from 10.0.0.1",
                "Télé 2 = udp://239.1.1.10:1234", "[ff15::1]:5000 = udp://[ff15::1]:5000",
            ],
            Describe(Read(List.ReplaceLineEndings("\r\n"), Encoding.Unicode)));
    }

    [Fact]
    public void Http_headers_become_options()
    {
        var input = Read("#EXTINF:-1,Web\nhttp://cdn.example/a.m3u8|User-Agent=Box%201&Origin=a&Cookie=b=c%0Ad\n")
            .Single().Input;

        Assert.Equal(("http://cdn.example/a.m3u8", "Box 1"), (input.Location, input.Options["user_agent"]));
        Assert.Equal("Origin: a\r\nCookie: b=c d\r\n", input.Options["headers"]);
    }

    [Theory]
    [InlineData("name,url,program\nNews,udp://10.0.0.1@232.1.1.1:5000,1010")]
    [InlineData("Multicast plan\n\nChannel;Channel Name;Group;Multicast IP;UDP Port;Source IP;SID\n"
        + "1;News;Kids;232.1.1.1;5.000;10.0.0.1;0x3F2\n;;;")]
    [InlineData("Channel\tGroup\tSource\tService ID\nNews\t232.1.1.1:5000\t10.0.0.1\t1,010")]
    public void A_table_reads_whatever_its_columns_are_called(string table) =>
        Assert.Equal(["News = udp://232.1.1.1:5000 from 10.0.0.1, programme 1010"], Describe(Read(table)));

    [Theory]
    [InlineData("name,address\nNews,239.1.1.1", "line 2: the address has no port")]
    [InlineData("name,address,port\nA,239.1.1.1,5000\nB,239.1.1.300,5000", "line 3: the address is not an IP address")]
    [InlineData("name,url\nNews,", "line 2: the channel has no address")]
    [InlineData("#EXTM3U\n#EXT-X-TARGETDURATION:4\n#EXTINF:4,\na.ts", "one HLS stream")]
    [InlineData("#EXTM3U\nudp://127.0.0.1:5000?sources=10.0.0.1", "only for a multicast group")]
    [InlineData("#EXTM3U\nudp://239.1.1.1:5000?intreface=eth1", "an option is unknown")]
    [InlineData("#EXTM3U", "has 0 channels")]
    public void A_mistake_is_named(string list, string problem) =>
        Assert.Contains(problem, Assert.Throws<SettingsException>(() => Read(list)).Message);

    private static IEnumerable<string> Describe(IEnumerable<ChannelSettings> channels) =>
        channels.Select(channel => $"{channel.Name} = {Multiplex.Describe(channel.Input)}");

    private IReadOnlyList<ChannelSettings> Read(string text, Encoding? encoding = null) =>
        ChannelList.Read(
            shop.Write("list.txt", [.. encoding?.GetPreamble() ?? [], .. (encoding ?? Encoding.UTF8).GetBytes(text)]));
}
