namespace Framewatch.Server.Pipeline;

/// <summary>One of the few kinds of preview. There are few so that viewers share them.</summary>
/// <param name="Step">The place in <see cref="Widths"/>.</param>
/// <param name="Lean">Of a lower quality, for a link that is full.</param>
internal readonly record struct PreviewSize(int Step, bool Lean = false)
{
    public static IReadOnlyList<int> Widths { get; } = [96, 128, 160, 240, 320, 480, 640, 960, 1280, 1920];

    public int Width => Widths[Step];

    public int Quality => Lean ? 45 : 80;

    /// <summary>The first step that is wide enough. A tenth too narrow is not seen, and saves a third of the bytes.</summary>
    public static int StepFor(int width) => Math.Min(Widths.Count(step => step < width * 0.9), Widths.Count - 1);
}
