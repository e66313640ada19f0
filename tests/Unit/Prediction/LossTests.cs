using CsCheck;
using Framewatch.Prediction;

namespace Framewatch.UnitTests;

public sealed class LossTests
{
    private static readonly Gop Usual = new(12, 3);
    private static readonly PicturePackets Aladdin = new(26.001, 14.286, 9.506);

    [Fact]
    public void The_papers_30_percent_at_2_percent_loss_comes_out()
    {
        var prediction = LossPrediction.Make(new LossQuestion(Usual, Aladdin, 0.02) { InitialQuality = 0.8 });
        Assert.Equal(0.2957, prediction.Decodable, 4);
        Assert.Equal(0.8 * prediction.Decodable, prediction.DeliveredQuality);
    }

    [Theory]
    [InlineData(12, 3, false, "IBBPBBPBBPBB")]
    [InlineData(12, 3, true, "IBBPBBPBBPBP")]
    [InlineData(13, 3, true, "IBBPBBPBBPBBP")]
    [InlineData(8, 3, false, "IBBPBBPB")]
    [InlineData(9, 1.5, false, "IBPPBPPBP")]
    [InlineData(4, 1, false, "IPPP")]
    [InlineData(3, 3, false, "IBB")]
    [InlineData(1, 1, true, "I")]
    public void A_gop_has_its_pattern(int length, double spacing, bool closed, string pattern) =>
        Assert.Equal(pattern, new Gop(length, spacing, closed).Pattern);

    [Theory]
    [InlineData(11.8, 2.95, 12, 3)]
    [InlineData(50.2, 1.4321, 50, 1.43)]
    [InlineData(5000, 1, 1000, 1)]
    public void Measured_means_give_the_nearest_gop(double length, double spacing, int n, double m) =>
        Assert.Equal(new Gop(n, m), Gop.Nearest(length, spacing));

    [Fact]
    public void The_formula_counts_the_packets_that_each_picture_needs() =>
        Gen.Select(Gen.Int[1, 40], Gen.Int[1, 8], Gen.Bool, Gen.Double[0, 0.05]).Sample(
            (length, spacing, closed, loss) =>
            {
                var gop = new Gop(length, Math.Min(spacing, length), closed);
                var pictures = gop.Pattern + "I";
                double Needs(int at) => pictures[at] == 'B'
                    ? Aladdin.B + Needs(pictures.IndexOfAny(['I', 'P'], at))
                    : pictures[..(at + 1)].Sum(type => type switch { 'I' => Aladdin.I, 'P' => Aladdin.P, _ => 0 });
                var expected = Enumerable.Range(0, length).Average(at => Math.Pow(1 - loss, Needs(at)));
                Assert.Equal(expected, DecodableShare.Of(gop, Aladdin, loss), 1e-12);
            },
            seed: "0000000000001", threads: 1);

    [Theory]
    [InlineData(12, 3, false, 1)]
    [InlineData(50, 4, true, 60)]
    [InlineData(25, 1, false, 10)]
    [InlineData(1, 1, false, 1)]
    public void Under_uniform_loss_the_simulation_agrees_with_the_formula_and_bursts_do_less_harm(
        int length, int spacing, bool closed, int scale)
    {
        var packets = new PicturePackets(scale * Aladdin.I, scale * Aladdin.P, scale * Aladdin.B);
        var curve = LossPrediction.Make(new LossQuestion(new Gop(length, spacing, closed), packets, 0)).Curve;
        Assert.Equal(new LossPoint(0, 1, new SimulatedShares(1, 1)), curve[0]);
        Assert.InRange(curve[^1].Decodable, 0, 0.05);
        Assert.All(curve, point => Assert.Equal(point.Decodable, point.Simulated.Uniform, 0.02));
        Assert.All(curve.Skip(1), point => Assert.True(point.Simulated.GilbertElliott > point.Decodable));
    }

    [Fact]
    public void Over_the_papers_range_a_long_simulation_is_within_half_a_point() => Assert.All(
        Enumerable.Range(1, 10).Select(step => step * 0.02),
        loss => Assert.Equal(
            DecodableShare.Of(Usual, Aladdin, loss), LossSimulation.Run(Usual, Aladdin, loss, null, 40_000, 1)!.Value, 0.005));

    [Theory]
    [InlineData(0.02, 1)]
    [InlineData(0.05, 7)]
    [InlineData(0.3, 60)]
    public void Bursts_are_simulated_as_if_each_packet_were_drawn(double loss, double burst)
    {
        const int Gops = 40_000;
        var (random, bad, decoded) = (new Random(2), false, 0);
        bool Arrives(int packets) => Enumerable.Range(0, packets)
            .Sum(_ => (bad = random.NextDouble() < (bad ? 1 - (1 / burst) : loss / (1 - loss) / burst)) ? 1 : 0) == 0;

        // IBP is sent as I, P, B.
        for (var number = 0; number < Gops; number++)
        {
            var (i, p, b) = (Arrives(12), Arrives(5), Arrives(2));
            decoded += !i ? 0 : !p ? 1 : !b ? 2 : 3;
        }

        Assert.Equal(
            decoded / 3.0 / Gops, LossSimulation.Run(new Gop(3, 2), new(12, 5, 2), loss, burst, Gops, seed: 1)!.Value, 0.015);
    }

    [Fact]
    public void The_extremes_have_answers()
    {
        var all = LossPrediction.Make(new LossQuestion(Usual, Aladdin, 1));
        Assert.Equal((0, new SimulatedShares(0, null)), (all.Decodable, all.Simulated));
        var huge = LossPrediction.Make(new LossQuestion(new Gop(1000, 2), new(1e6, 1e6, 1e6), 1e-300));
        Assert.Equal((1, new SimulatedShares(1, 1)), (huge.Decodable, huge.Simulated));
        Assert.Equal(0.02, DecodableShare.LossFor(Usual, Aladdin, DecodableShare.Of(Usual, Aladdin, 0.02)), 1e-9);
    }

    [Theory]
    [InlineData("12", "1,1,1", 0, "N,M")]
    [InlineData("12.5,3", "1,1,1", 0, "whole")]
    [InlineData("3,12", "1,1,1", 0, "spacing")]
    [InlineData("0,0", "1,1,1", 0, "length")]
    [InlineData("12,3", "26,001,14,286,9,506", 0, "three numbers")]
    [InlineData("12,3", "26,-1,9", 0, "P picture")]
    [InlineData("12,3", "1,1,1", 2, "loss rate")]
    [InlineData("12,3", "1,1,1", double.NaN, "loss rate")]
    public void Wrong_values_are_named(string gop, string packets, double loss, string cause)
    {
        LossPrediction Predict() => LossPrediction.Make(new(Gop.Parse(gop), PicturePackets.Parse(packets), loss));
        Assert.Contains(cause, Assert.Throws<PredictionException>(Predict).Message);
    }
}
