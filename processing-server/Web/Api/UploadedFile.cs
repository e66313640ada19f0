using Framewatch.Settings;

namespace Framewatch.Server.Web;

internal static class UploadedFile
{
    /// <summary>A request's body as a file that somebody has saved, in whichever encoding.</summary>
    /// <exception cref="SettingsException">It is not text. <see cref="Problems"/> answers that with 400.</exception>
    public static async Task<string> ReadUserTextAsync(this Stream body, CancellationToken cancel)
    {
        using var bytes = new MemoryStream();
        await body.CopyToAsync(bytes, cancel);
        return UserText.Decode(bytes.ToArray());
    }
}
