using FFmpeg.AutoGen;

namespace Framewatch.Media;

/// <summary>Draws a line of text in the system's sans-serif font, with FFmpeg's <c>drawtext</c> filter.</summary>
public static unsafe class Lettering
{
    /// <summary>How much of each pixel the letters cover, from 0 to 255, row by row. What does not fit is cut off.</summary>
    /// <exception cref="MediaException">FFmpeg lacks the filter, or finds no font.</exception>
    public static byte[] Draw(string text, int width, int height)
    {
        FFmpegLibrary.LoadFilters();
        var graph = ffmpeg.avfilter_graph_alloc();
        var picture = ffmpeg.av_frame_alloc();
        try
        {
            ffmpeg.av_opt_set_int(graph, "threads", 1, 0);

            // As an option, and with no expansion, the text is never parsed.
            var last = Append(graph, null, "color", new OptionSet().Set("color", "black").Set("size", $"{width}x{height}"));
            last = Append(graph, last, "format", new OptionSet().Set("pix_fmts", "rgb24"));
            last = Append(graph, last, "drawtext", new OptionSet().Set("text", text).Set("expansion", "none")
                .Set("fontcolor", "white").Set("fontsize", height * 2 / 3).Set("y", $"{height * 3 / 4}-ascent"));
            last = Append(graph, last, "buffersink", new OptionSet());
            FFmpegLibrary.Check(ffmpeg.avfilter_graph_config(graph, null), "draw text");
            FFmpegLibrary.Check(ffmpeg.av_buffersink_get_frame(last, picture), "draw text");
            var cover = new byte[width * height];
            for (var y = 0; y < height; y++)
            {
                var row = picture->data[0] + (y * picture->linesize[0]);
                for (var x = 0; x < width; x++)
                {
                    cover[(y * width) + x] = row[3 * x];
                }
            }

            return cover;
        }
        finally
        {
            ffmpeg.av_frame_free(&picture);
            ffmpeg.avfilter_graph_free(&graph);
        }
    }

    private static AVFilterContext* Append(AVFilterGraph* graph, AVFilterContext* last, string name, OptionSet options)
    {
        using var owned = options;
        var kind = ffmpeg.avfilter_get_by_name(name);
        if (kind == null)
        {
            throw new MediaException($"this FFmpeg was built without the {name} filter", MediaProblem.FFmpeg);
        }

        var filter = ffmpeg.avfilter_graph_alloc_filter(graph, kind, name);
        FFmpegLibrary.Check(ffmpeg.avfilter_init_dict(filter, options.Entries), $"set up {name}, which may need a font");
        FFmpegLibrary.Check(last == null ? 0 : ffmpeg.avfilter_link(last, 0, filter, 0), "draw text");
        return filter;
    }
}
