using static Framewatch.UnitTests.Analysis.Measuring;

namespace Framewatch.UnitTests.Analysis;

/// <summary>Analogue and SD pictures have a few dark columns and rows at their edges, sharp or soft.</summary>
[Collection(nameof(Landscape))]
public sealed class DarkEdgeTests(Landscape landscape)
{
    private static readonly string[] Edges =
    [
        "drawbox=c=black:t=3",
        "drawbox=c=0x303030:t=5",
        "drawbox=0:0:9:ih:black:fill,drawbox=iw-7:0:7:ih:0x282828:fill,drawbox=0:0:iw/2:1:black:fill",
        "split[a][b];[b]drawbox=c=black:t=2,gblur=sigma=2[soft];[a]crop=iw-20:ih-20[inside];[soft][inside]overlay=10:10",
    ];

    private static readonly (string, double)[] Slacks =
        [("blur", 0.1), ("noise", 0.2), ("exposure", 0), ("contrast", 0.5), ("blocking", 0.1)];

    [Theory]
    [InlineData("null")]
    [InlineData("gblur=sigma=2")]
    [InlineData("noise=alls=16:allf=t")]
    [InlineData("lutyuv=y=min(235\\,val+130)")]
    [InlineData("lutyuv=y=110+(val-128)*0.15")]
    [InlineData("drawbox=c=blue:t=fill")]
    [InlineData("drawbox=c=gray:t=fill")]
    [InlineData("fftfilt=dc_Y=0:weight_Y=lt(X\\,W*1.15)*lt(Y\\,H*1.02)")]
    [InlineData("trim=end_frame=1,tpad=stop_mode=clone:stop=30")]
    public async Task A_thin_dark_edge_changes_no_alarm_and_hardly_any_value(string fault)
    {
        var plain = await FileAsync(landscape.Film($"trim=end_frame=25,{fault}"));
        foreach (var edge in Edges)
        {
            var edged = await FileAsync(landscape.Film($"trim=end_frame=25,{fault},{edge}"));
            Assert.Equal((edge, string.Join(' ', plain.Kinds)), (edge, string.Join(' ', edged.Kinds)));
            foreach (var (metric, slack) in Slacks)
            {
                var (expected, actual) = (plain.Mean(metric), edged.Mean(metric));
                Assert.True(
                    expected.Equals(actual) || Math.Abs(actual - expected) <= 0.06 * expected + slack,
                    $"{metric} is {actual} and not {expected} with {edge}");
            }
        }
    }
}
