namespace Framewatch.Analysis;

/// <summary>The working memory for one frame in flight: its pictures, its region and its scans. Reused for one size.</summary>
internal sealed class FrameWork(int width, int height, AnalysisOptions options) : IDisposable
{
    private readonly List<Scan> scans = [];

    public int Width => width;

    public int Height => height;

    public AnalysisOptions Options => options;

    public SimdLevel Simd { get; } = options.Simd;

    public Buffers Buffers { get; } = new();

    public Region Region { get; } = new(width, height);

    public Picture Picture { get; set; } = null!;

    /// <summary>The picture before; the picture itself when there is none to compare with.</summary>
    public Picture Previous { get; set; } = null!;

    public bool HasPrevious => Previous != Picture;

    public IReadOnlyList<Scan> Scans => scans;

    /// <summary>The one scan of this type. It must first be asked for before any frame is scanned.</summary>
    public T Scan<T>()
        where T : Scan, IScan<T>
    {
        foreach (var scan in scans)
        {
            if (scan is T wanted)
            {
                return wanted;
            }
        }

        var made = T.Create(this);
        scans.Add(made);
        return made;
    }

    public void Dispose() => Buffers.Dispose();
}
