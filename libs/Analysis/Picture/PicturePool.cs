namespace Framewatch.Analysis;

/// <summary>Spare pictures of one channel, kept for as long as the size stays the same.</summary>
internal sealed class PicturePool : IDisposable
{
    private readonly Stack<Picture> spares = new();
    private (int Width, int Height) size;

    public Picture Take(int width, int height)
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

        return new Picture(height);
    }

    public void Return(Picture picture)
    {
        picture.Release();
        lock (spares)
        {
            if (size == (picture.Luma.Width, picture.Luma.Height))
            {
                spares.Push(picture);
                return;
            }
        }

        picture.Dispose();
    }

    public void Dispose()
    {
        while (spares.TryPop(out var spare))
        {
            spare.Dispose();
        }
    }
}
