namespace Framewatch.Analysis;

/// <summary>Native arrays that live and die together. Each has room for a stray vector at either end.</summary>
internal sealed unsafe class Buffers : IDisposable
{
    private readonly List<NativeBuffer> all = [];

    public T* Add<T>(int count)
        where T : unmanaged
    {
        all.Add(new NativeBuffer(count * sizeof(T) + 4 * Kernel.MaxSize));
        return (T*)(all[^1].Data + Kernel.MaxSize);
    }

    public void Dispose() => all.ForEach(buffer => buffer.Dispose());
}
