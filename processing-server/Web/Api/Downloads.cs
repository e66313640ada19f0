using Microsoft.Net.Http.Headers;

namespace Framewatch.Server.Web;

/// <summary>Names a download after what it holds, so that a folder of them can be told apart.</summary>
/// <remarks>The limit on downloads, <c>.Download()</c>, is in <see cref="ApiLimits"/>.</remarks>
internal static class Downloads
{
    private const int MaxSubjectLength = 60;

    /// <summary>Such as <c>Box-3-20260301T100000Z-frames.csv</c>.</summary>
    /// <param name="response">Before its body is written.</param>
    /// <param name="subject">A user's text, such as the name of a channel.</param>
    /// <param name="time">When the content begins, or was made.</param>
    /// <param name="ending">Such as <c>-frames.csv</c> or <c>.yaml</c>.</param>
    public static void NameDownload(this HttpResponse response, string subject, DateTimeOffset? time, string ending)
    {
        var plain = string.Concat(subject.Take(MaxSubjectLength).Select(c => char.IsLetterOrDigit(c) || c is '.' ? c : ' '));
        var words = string.Join('-', plain.Split(' ', StringSplitOptions.RemoveEmptyEntries)).TrimStart('.', '-');
        var stamp = time is { } at ? $"-{at.UtcDateTime:yyyyMMdd'T'HHmmss}Z" : "";
        var header = new ContentDispositionHeaderValue("attachment");
        header.SetHttpFileName($"{(words.Length > 0 ? words : "framewatch")}{stamp}{ending}");
        response.Headers.ContentDisposition = header.ToString();
    }
}
