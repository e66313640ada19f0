using Framewatch.Prediction;

namespace Framewatch.UnitTests.Prediction;

public sealed class CurveSetBuilderTests
{
    private readonly CurveSetBuilder builder = new(new CurveEncoding("h264", 352, 288));

    [Fact]
    public void A_set_has_the_clips_whose_quality_rises_under_names_of_their_own()
    {
        builder.Add("news", [new(99.5, 0.8), new(400, 0.9)]);
        builder.Add("flat", [new(10, 0.9), new(9000, 0.9)]);
        builder.Add("news", [new(100, 0.7), new(400.5, 0.9)]);

        var set = builder.Build();

        Assert.Equal(["news", "news (3)"], set.Curves.Select(curve => curve.Name));
        Assert.Equal((99, 401), set.Rates());
    }

    [Fact]
    public void Clips_that_give_no_curve_give_no_set()
    {
        builder.Add("flat", [new(100, 0.9), new(400, 0.9)]);

        Assert.Contains("no clip gave a curve", Assert.Throws<PredictionException>(builder.Build).Message);
    }
}
