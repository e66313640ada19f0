namespace Framewatch.Prediction;

/// <summary>A group of pictures, GOP(N, M): an I picture, and a P picture at every Mth place after it. The rest are B.</summary>
public sealed record Gop
{
    public const int MostLength = 1000;

    /// <exception cref="PredictionException">There is no such GOP.</exception>
    public Gop(int length, double spacing, bool closed = false)
    {
        Length = (int)PredictionException.Within("the GOP's length N", length, 1, MostLength);
        Spacing = PredictionException.Within("the GOP's spacing M", spacing, 1, length);
        Closed = closed;
    }

    /// <summary>N: pictures from one I picture to the next.</summary>
    public int Length { get; }

    /// <summary>
    /// M: pictures from one I or P picture to the next. 1 means that there are no B pictures. A fraction is the mean of an
    /// encoder that varies it.
    /// </summary>
    public double Spacing { get; }

    /// <summary>It ends on a P picture. The paper's GOP is open: its last B pictures need the next I picture.</summary>
    public bool Closed { get; }

    /// <summary>In the order of display, such as <c>IBBPBBPBBPBB</c>.</summary>
    public string Pattern => "I" + string.Join('P', Runs().Select(run => new string('B', run)));

    /// <summary>Reads <c>N,M</c>.</summary>
    /// <exception cref="PredictionException">It is no GOP.</exception>
    public static Gop Parse(string text, bool closed = false)
    {
        const string usage = "the GOP must be N,M with a whole N, such as 12,3";
        var numbers = NumberList.Parse(text, usage, 2, 2);
        return double.IsInteger(numbers[0])
            ? new Gop((int)numbers[0], numbers[1], closed)
            : throw new PredictionException($"{usage}, not '{text}'");
    }

    /// <summary>
    /// The GOP for a stream's means. A scene cut or a lost picture moves them a little off the encoder's settings.
    /// </summary>
    public static Gop Nearest(double length, double spacing, bool closed = false)
    {
        var whole = (int)Math.Clamp(Math.Round(length), 1, MostLength);
        var steady = Math.Abs(spacing - Math.Round(spacing)) < 0.05 * spacing;
        return new Gop(whole, Math.Clamp(Math.Round(spacing, steady ? 0 : 2), 1, whole), closed);
    }

    /// <summary>How many B pictures follow the I picture, and then each P picture. N need not be a multiple of M.</summary>
    internal int[] Runs()
    {
        var anchors = Enumerable.Range(0, Length)
            .Select(index => (int)((index * Spacing) + 0.5)).TakeWhile(place => place < Length);
        int[] places = [.. anchors.Union(Closed ? [Length - 1] : []), Length];
        return [.. places.Zip(places.Skip(1), (place, next) => next - place - 1)];
    }
}

/// <summary>The paper's C_I, C_P and C_B: how many packets carry a picture of each type, on average.</summary>
public sealed record PicturePackets
{
    public const double Most = 1_000_000;

    /// <exception cref="PredictionException">A count is out of range.</exception>
    public PicturePackets(double i, double p, double b)
    {
        I = PredictionException.Within("the packets of an I picture", i, 1, Most);
        P = PredictionException.Within("the packets of a P picture", p, 0, Most);
        B = PredictionException.Within("the packets of a B picture", b, 0, Most);
    }

    public double I { get; }

    public double P { get; }

    public double B { get; }

    /// <summary>The counts for a stream's means, to three decimals as in the paper.</summary>
    public static PicturePackets Nearest(double i, double p, double b) =>
        new(Math.Clamp(Math.Round(i, 3), 1, Most), Math.Clamp(Math.Round(p, 3), 0, Most), Math.Clamp(Math.Round(b, 3), 0, Most));

    /// <summary>Reads <c>I,P,B</c>.</summary>
    /// <exception cref="PredictionException">It is not three counts.</exception>
    public static PicturePackets Parse(string text)
    {
        var counts = NumberList.Parse(text, "the packets must be three numbers I,P,B, such as 26.001,14.286,9.506", 3, 3);
        return new PicturePackets(counts[0], counts[1], counts[2]);
    }
}
