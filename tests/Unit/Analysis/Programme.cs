using Framewatch.Frames;
using Framewatch.UnitTests.Sound;

namespace Framewatch.UnitTests.Analysis;

/// <summary>How one frame of a generated programme looks and sounds.</summary>
/// <param name="Shot">Each shot mirrors the landscape in another way, or is its negative.</param>
/// <param name="Pan">How far the camera has moved, in pixels.</param>
internal sealed record Look(int Shot, double Pan)
{
    /// <summary>Scales the picture towards black.</summary>
    public double Gain { get; init; } = 1;

    /// <summary>Adds to every level.</summary>
    public double Lift { get; init; }

    public bool IsSoft { get; init; }

    /// <summary>The standard deviation of the noise, in levels.</summary>
    public int Noise { get; init; }

    /// <summary>Large letters in place of the landscape, which slide with the pan.</summary>
    public (int Ink, int Paper)? Title { get; init; }

    /// <summary>How far a speaker in the corner has moved, if there is one.</summary>
    public int? Speaker { get; init; }

    /// <summary>Of the left and the right channel, where 1 is full scale.</summary>
    public (double Left, double Right) Volume { get; init; } = (0.3, 0.3);
}

/// <summary>Paints a programme of 640x360 at 25 frames a second, with sound, from a <see cref="Look"/> for each frame.</summary>
internal sealed class Programme(Landscape landscape)
{
    private const int Width = 640;
    private const int Height = 360;
    private const int Rate = 25;

    private static readonly FramePool Pool = new();
    private static readonly int[] Noise = MakeNoise();

    private readonly List<Look> looks = [];

    public double Seconds => (double)looks.Count / Rate;

    /// <summary>A shot in which the camera pans steadily. Its look is given the seconds since the shot began.</summary>
    public Programme Shot(int shot, double seconds, Func<Look, double, Look>? change = null)
    {
        for (var frame = 0; frame < seconds * Rate; frame++)
        {
            // The camera turns back before it leaves the landscape.
            var look = new Look(shot, 150 - Math.Abs(2 * frame % 300 - 150));
            looks.Add(change?.Invoke(look, (double)frame / Rate) ?? look);
        }

        return this;
    }

    public IEnumerable<Frame> Frames()
    {
        Func<double, double> Channel(Func<Look, double> volume) =>
            time => SoundRun.Tone(volume(looks[Math.Min(looks.Count - 1, (int)(time * Rate + 1e-6))]))(time);

        var sounds = SoundRun.Play(Seconds + 1, 8000, Channel(look => look.Volume.Left), Channel(look => look.Volume.Right));
        foreach (var (number, (look, sound)) in looks.Zip(sounds).Index())
        {
            var frame = Pool.Rent(new PictureFormat(Width, Height));
            frame.Number = number;
            frame.Time = number * frame.Duration;
            frame.Sound = sound;
            Paint(frame, look);
            yield return frame;
        }
    }

    private static int[] MakeNoise()
    {
        var random = new Random(1);
        return [.. Enumerable.Range(0, 100_003).Select(_ => random.Next(-20, 21) + random.Next(-20, 21))];
    }

    /// <summary>Two lines of block letters, each a few bars of a seven-segment figure.</summary>
    private static bool IsInk(int x, int y)
    {
        var (letter, across, down) = (x / 44 + 17 * (y / 80), x % 44, y % 80);
        var bars = (letter * 37 % 31) | 1;
        return y is >= 80 and < 240 && x is >= 88 and < 616 && across < 32 && down is >= 5 and < 61
            && ((across < 7) || (across >= 25 && (bars & 2) != 0) || (down < 12 && (bars & 4) != 0)
                || (down is >= 29 and < 36 && (bars & 8) != 0) || (down >= 54 && (bars & 16) != 0));
    }

    private void Paint(Frame frame, Look look)
    {
        var (isMirrored, isUpsideDown, isNegative) = ((look.Shot & 1) != 0, (look.Shot & 2) != 0, (look.Shot & 4) != 0);
        byte[] levels =
            [.. Enumerable.Range(0, 256).Select(level => (byte)Math.Clamp(16 + (level - 16) * look.Gain + look.Lift, 0, 255))];
        for (var y = 0; y < Height; y++)
        {
            var row = frame[0].Row(y);
            var source = landscape.Luma.AsSpan((isUpsideDown ? Landscape.LumaHeight - 1 - y : y) * Landscape.LumaWidth);
            for (var x = 0; x < Width; x++)
            {
                var along = x + (int)look.Pan;
                var level = source[isMirrored ? Landscape.LumaWidth - 1 - along : along];
                level = isNegative ? (byte)Math.Max(0, 251 - level) : level;
                row[x] = levels[look.Title is var (ink, paper) ? (IsInk(along, y) ? ink : paper) : level];
            }

            if (look.Speaker is { } moved && y >= Height - 64)
            {
                landscape.Luma.AsSpan(y * Landscape.LumaWidth + 300 + moved, 64).CopyTo(row[(Width - 64)..]);
            }

            for (var x = 0; look.Noise > 0 && x < Width; x++)
            {
                var noise = Noise[((frame.Number * Height + y) * Width + x) % Noise.Length] * look.Noise / 17;
                row[x] = (byte)Math.Clamp(row[x] + noise, 0, 255);
            }

            frame[1].Row(y / 2).Fill(128);
            frame[2].Row(y / 2).Fill(128);
        }

        if (look.IsSoft)
        {
            Soften(frame[0]);
        }
    }

    /// <summary>A box blur of seven pixels each way.</summary>
    private static unsafe void Soften(Plane luma)
    {
        static void Line(byte* first, int length, int step)
        {
            Span<int> sums = stackalloc int[length + 1];
            for (var i = 0; i < length; i++)
            {
                sums[i + 1] = sums[i] + first[i * step];
            }

            for (var i = 0; i < length; i++)
            {
                int from = Math.Max(0, i - 3), to = Math.Min(length, i + 4);
                first[i * step] = (byte)((sums[to] - sums[from]) / (to - from));
            }
        }

        for (var y = 0; y < Height; y++)
        {
            Line(luma.Data + y * luma.Stride, Width, 1);
        }

        for (var x = 0; x < Width; x++)
        {
            Line(luma.Data + x, Height, luma.Stride);
        }
    }
}
