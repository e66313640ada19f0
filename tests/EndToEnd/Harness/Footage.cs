using Framewatch.Analysis;
using Framewatch.Frames;

namespace Framewatch.Harness;

/// <summary>
/// Made-up frames at 25 a second: a drifting pattern of tiles, with faults where asked. A number always gives the same frame.
/// </summary>
internal sealed record Footage(int Width = 160, int Height = 96)
{
    private static readonly FramePool Pool = new();

    /// <summary>The frames from <c>From</c> up to <c>To</c> are black.</summary>
    public (long From, long To) Black { get; init; }

    /// <summary>These repeat the frame before them.</summary>
    public (long From, long To) Frozen { get; init; }

    /// <summary>These are a cut to another picture, which stands still.</summary>
    public (long From, long To) Still { get; init; }

    /// <summary>Every other one of these is darker.</summary>
    public (long From, long To) Flicker { get; init; }

    public SoundBlock? Sound { get; init; }

    /// <summary>The caller disposes it.</summary>
    public Frame Paint(long number)
    {
        var frame = Pool.Rent(new PictureFormat(Width, Height));
        (frame.Number, frame.Time, frame.Sound) = (number, number * frame.Duration, Sound);
        bool In((long From, long To) frames) => number >= frames.From && number < frames.To;
        var (black, dimmed) = (In(Black), In(Flicker) && number % 2 == 1 ? 25 : 0);
        var position = In(Frozen) ? Frozen.From - 1 : In(Still) ? Still.From + 500 : number;
        for (var y = 0; y < Height; y++)
        {
            var row = frame[0].Row(y);
            for (var x = 0; x < Width; x++)
            {
                // Tiles that are turned against the picture's axes look like no codec's blocks.
                var (along, across) = ((int)((3 * x) + y + (position % 1000 * 3)) / 37, ((3 * y) - x + 5000) / 41);
                row[x] = (byte)(black ? 16 : 50 - dimmed + (((along * 73) + (across * 151)) % 150));
            }
        }

        for (var y = 0; y < frame[1].Height; y++)
        {
            frame[1].Row(y).Fill(128);
            frame[2].Row(y).Fill(128);
        }

        return frame;
    }

    /// <summary>What one uninterrupted analysis makes of the first frames.</summary>
    public async Task<List<FrameResult>> AnalyzeAsync(int frames)
    {
        using var workers = new StripePool(1);
        await using var analyzer = new ChannelAnalyzer(workers, new AnalysisOptions());
        List<FrameResult> results = [];
        for (var number = 0; number < frames; number++)
        {
            using var frame = Paint(number);
            results.Add(await analyzer.AnalyzeAsync(frame));
        }

        return results;
    }

    /// <summary>The lines that <c>analyze --frames</c> would write for the first frames.</summary>
    public async Task<string[]> TableAsync(int frames)
    {
        using var text = new StringWriter();
        FrameTable.WriteHeader(text);
        foreach (var result in await AnalyzeAsync(frames))
        {
            text.Write('\n');
            FrameTable.WriteRow(text, result.Number, result.Time, result.Values);
        }

        return text.ToString().Split('\n');
    }
}
