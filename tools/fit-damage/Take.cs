using System.Runtime.InteropServices;
using Framewatch.Analysis;

namespace Framewatch.FitDamage;

/// <summary>One frame as the models see it, with the truth about it.</summary>
/// <param name="Picture">What the frame model needs beside the seams.</param>
/// <param name="Damaged">The share of its blocks that are visibly wrong; below 0 if it equals the undamaged decode.</param>
/// <param name="Sites">Those that were kept.</param>
/// <param name="IsSeam">For each site, whether damage made it.</param>
/// <param name="Features">Those of each site, one after another.</param>
internal sealed record RecordedFrame(PictureFacts Picture, float Damaged, Seam[] Sites, bool[] IsSeam, short[] Features)
{
    public const float Untouched = -1;

    public bool IsUntouched => Damaged < 0;

    public Example Site(int index) => new(Features, index * (Features.Length / Sites.Length));
}

internal enum TakeKind
{
    /// <summary>A whole undamaged video, as it was given.</summary>
    Video,
    WholeScene,
    DamagedScene,
}

/// <summary>One run through the detector's passes, kept so that models can be fitted and tried without decoding again.</summary>
/// <param name="Name">Of the video or the scene.</param>
/// <param name="Kind">Where its frames came from.</param>
/// <param name="Fold">The part of the footage that it was made from.</param>
/// <param name="Frames">In order.</param>
internal sealed record Take(string Name, TakeKind Kind, int Fold, RecordedFrame[] Frames)
{
    public double Seconds => Frames.Sum(frame => frame.Picture.Duration.TotalSeconds);

    /// <summary>
    /// Reads the takes from a file, or makes them and writes it. So a fit that was stopped goes on where it was.
    /// </summary>
    public static async Task<Take[]> CachedAsync(string path, Func<Task<Take[]>> make)
    {
        if (File.Exists(path))
        {
            using var reader = new BinaryReader(File.OpenRead(path));
            return [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => Read(reader))];
        }

        var takes = await make();
        using (var writer = new BinaryWriter(File.Create(path + ".part")))
        {
            writer.Write(takes.Length);
            Array.ForEach(takes, take => take.Write(writer));
        }

        File.Move(path + ".part", path);
        return takes;
    }

    private static Take Read(BinaryReader reader)
    {
        T[] Values<T>()
            where T : unmanaged
        {
            var values = new T[reader.ReadInt32()];
            reader.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
            return values;
        }

        return new Take(reader.ReadString(), (TakeKind)reader.ReadInt32(), reader.ReadInt32(),
        [
            .. Values<PictureFacts>().Select(picture =>
                new RecordedFrame(picture, reader.ReadSingle(), Values<Seam>(), Values<bool>(), Values<short>())),
        ]);
    }

    private void Write(BinaryWriter writer)
    {
        void Values<T>(T[] values)
            where T : unmanaged
        {
            writer.Write(values.Length);
            writer.Write(MemoryMarshal.AsBytes(values.AsSpan()));
        }

        writer.Write(Name);
        writer.Write((int)Kind);
        writer.Write(Fold);
        Values([.. Frames.Select(frame => frame.Picture)]);
        foreach (var frame in Frames)
        {
            writer.Write(frame.Damaged);
            Values(frame.Sites);
            Values(frame.IsSeam);
            Values(frame.Features);
        }
    }
}
