using FFmpeg.AutoGen;

namespace Framewatch.Media;

/// <summary>An AVDictionary of options. FFmpeg takes out those that it knows, and leaves the rest.</summary>
internal sealed unsafe class OptionSet : IDisposable
{
    private AVDictionary** entries = (AVDictionary**)ffmpeg.av_mallocz((ulong)sizeof(nint));

    public AVDictionary** Entries => entries;

    public OptionSet Set(string name, object? value)
    {
        if (value is not null)
        {
            var text = Convert.ToString(value, System.Globalization.CultureInfo.InvariantCulture);
            FFmpegLibrary.Check(ffmpeg.av_dict_set(entries, name, text, 0), "set an option");
        }

        return this;
    }

    public OptionSet SetAll(IReadOnlyDictionary<string, string> options)
    {
        foreach (var (name, value) in options)
        {
            Set(name, value);
        }

        return this;
    }

    public bool Has(string name) => ffmpeg.av_dict_get(*entries, name, null, 0) != null;

    public void Remove(string name) => FFmpegLibrary.Check(ffmpeg.av_dict_set(entries, name, null, 0), "remove an option");

    /// <summary>Refuses a user's option that nothing took, which is most likely misspelt.</summary>
    public void RequireUsed(IReadOnlyDictionary<string, string> options, string taker)
    {
        foreach (var name in options.Keys)
        {
            if (Has(name))
            {
                throw new MediaException($"unknown option '{name}'; 'ffmpeg -h {taker}' lists the options");
            }
        }
    }

    public void Dispose()
    {
        if (entries != null)
        {
            ffmpeg.av_dict_free(entries);
            ffmpeg.av_free(entries);
            entries = null;
        }
    }
}
