namespace Framewatch.Analysis;

/// <summary>Spare working memory of one channel, kept for as long as the picture size stays the same.</summary>
internal sealed class Shelf<T>(Func<int, int, T> create) : IDisposable
    where T : IDisposable
{
    private readonly Stack<T> spares = new();
    private (int Width, int Height) size;

    public T Take(int width, int height)
    {
        lock (spares)
        {
            if (size != (width, height))
            {
                Dispose();
                size = (width, height);
            }

            if (spares.TryPop(out var spare))
            {
                return spare;
            }
        }

        return create(width, height);
    }

    public void Return(T item, int width, int height)
    {
        lock (spares)
        {
            if (size == (width, height))
            {
                spares.Push(item);
                return;
            }
        }

        item.Dispose();
    }

    public void Dispose()
    {
        while (spares.TryPop(out var spare))
        {
            spare.Dispose();
        }
    }
}
