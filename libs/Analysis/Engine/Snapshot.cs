using System.IO.Compression;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Framewatch.Analysis;

/// <summary>
/// Writes or reads what a channel's analysis remembers, so that another server can carry it on. A class names each of
/// its fields once, in a <c>Keep</c> method that serves both directions. Raise <see cref="Version"/> when one changes.
/// </summary>
internal sealed class Snapshot
{
    private const int Version = 1;

    // Most of the bytes are zeros, which the quickest setting removes.
    private const int PackingQuality = 1;
    private const int PackingWindowBits = 16;

    private readonly MemoryStream bytes;

    private Snapshot(MemoryStream bytes, bool isRestoring)
    {
        this.bytes = bytes;
        IsRestoring = isRestoring;
    }

    public bool IsRestoring { get; }

    public static byte[] Save(Action<Snapshot> keep)
    {
        using var bytes = new MemoryStream();
        var (state, version) = (new Snapshot(bytes, isRestoring: false), Version);
        state.Keep(ref version);
        keep(state);
        var packed = new byte[BrotliEncoder.GetMaxCompressedLength((int)bytes.Length)];
        BrotliEncoder.TryCompress(
            bytes.GetBuffer().AsSpan(0, (int)bytes.Length), packed, out var length, PackingQuality, PackingWindowBits);
        return packed[..length];
    }

    /// <summary>False if the bytes are of another version or damaged; what was being restored must then be dropped.</summary>
    public static bool TryRestore(byte[] saved, Action<Snapshot> keep)
    {
        using var bytes = new MemoryStream();
        var (state, version) = (new Snapshot(bytes, isRestoring: true), 0);
        try
        {
            using var unpacker = new BrotliStream(new MemoryStream(saved), CompressionMode.Decompress);
            unpacker.CopyTo(bytes);
            bytes.Position = 0;
            state.Keep(ref version);
            if (version != Version)
            {
                return false;
            }

            keep(state);
            return bytes.Position == bytes.Length;
        }
        catch (Exception error) when (error is EndOfStreamException or InvalidOperationException or InvalidDataException
            or ArgumentException or IndexOutOfRangeException)
        {
            return false;
        }
    }

    /// <summary>For values whose number is fixed.</summary>
    public void Keep<T>(Span<T> values)
        where T : unmanaged
    {
        if (IsRestoring)
        {
            bytes.ReadExactly(MemoryMarshal.AsBytes(values));
        }
        else
        {
            bytes.Write(MemoryMarshal.AsBytes(values));
        }
    }

    public void Keep<T>(ref T value)
        where T : unmanaged => Keep(new Span<T>(ref value));

    public void Keep<T>(ref T? value)
        where T : unmanaged
    {
        var known = value.GetValueOrDefault();
        if (Exchange(value.HasValue))
        {
            Keep(ref known);
            value = known;
        }
        else
        {
            value = null;
        }
    }

    public void Keep<T>(ref T[] values)
        where T : unmanaged
    {
        Array.Resize(ref values, ExchangeCount<T>(values.Length));
        Keep(values.AsSpan());
    }

    public void Keep<T>(List<T> values)
        where T : unmanaged
    {
        CollectionsMarshal.SetCount(values, ExchangeCount<T>(values.Count));
        Keep(CollectionsMarshal.AsSpan(values));
    }

    public void Keep(ref Alarm? alarm, AlarmKind kind)
    {
        if (!Exchange(alarm is not null))
        {
            alarm = null;
            return;
        }

        var old = alarm ?? new Alarm(kind, default, 0, 0, default, default, 0, 0, 0);
        var raised = old.Raised;
        Keep(ref raised);
        alarm = new Alarm(
            kind, Exchange(old.Severity), Exchange(old.FirstFrame), Exchange(old.LastFrame), Exchange(old.Start),
            Exchange(old.End),
            Exchange(old.Value), Exchange(old.Threshold), Exchange(old.WorstFrame))
        {
            Raised = raised,
        };
    }

    /// <summary>Saves the value and returns it, or returns the saved one. For what cannot be passed by reference.</summary>
    public T Exchange<T>(T value)
        where T : unmanaged
    {
        Keep(ref value);
        return value;
    }

    private int ExchangeCount<T>(int count)
    {
        count = Exchange(count);
        return IsRestoring && (uint)count > (bytes.Length - bytes.Position) / Unsafe.SizeOf<T>()
            ? throw new EndOfStreamException()
            : count;
    }
}
