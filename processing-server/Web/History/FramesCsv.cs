using System.Globalization;
using Framewatch.Server.Model;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Web;

/// <summary>
/// Streams the frames table a few segments at a time, so that a slow download holds neither memory nor a connection.
/// </summary>
internal sealed class FramesCsv(Database database, MetricSets metricSets)
{
    private const int SegmentsAtOnce = 50;

    /// <summary>Writes the frames in <paramref name="range"/>, or with none those of the channel's latest capture run.</summary>
    public async Task WriteAsync(HttpResponse response, string name, TimeRange? range, CancellationToken cancel)
    {
        await using var db = database.Read();
        var channel = await db.GetChannelAsync(name, cancel);
        var segments = range is { } within
            ? await HistoryReader.OverlappingAsync(db, channel.Id, within, cancel)
            : db.Set<SegmentRow>().Where(row => row.RunId == channel.RunId).OrderBy(row => row.FirstFrame);
        response.NameDownload(name, range?.From ?? channel.LastFrameAt, "-frames.csv");
        response.ContentType = "text/csv; charset=utf-8";

        using var text = new StringWriter(CultureInfo.InvariantCulture);
        FrameTable.WriteHeader(text);
        text.Write(",utc\n");
        for (var rest = segments; rest is not null;)
        {
            var rows = await rest.Select(row => new { row.Start, row.FirstFrame, row.MetricSetId, row.Values })
                .Take(SegmentsAtOnce).ToListAsync(cancel);
            foreach (var row in rows)
            {
                var frames = FramePacking.Unpack(row.Values, await metricSets.PlacesAsync(row.MetricSetId, cancel));
                foreach (var frame in frames.Where(frame => range?.Contains(frame.Captured) ?? true))
                {
                    FrameTable.WriteRow(text, frame.Number, frame.Time, frame.Values);
                    text.Write($",{frame.Captured.UtcDateTime:yyyy-MM-ddTHH:mm:ss.ffffff}Z\n");
                }
            }

            await response.WriteAsync(text.ToString(), cancel);
            text.GetStringBuilder().Clear();
            rest = rows is not [.., var last] || rows.Count < SegmentsAtOnce ? null
                : range is null ? segments.Where(row => row.FirstFrame > last.FirstFrame)
                : db.Set<SegmentRow>()
                    .Where(row => row.ChannelId == channel.Id && row.Start > last.Start && row.Start <= range.Value.To)
                    .OrderBy(row => row.Start);
        }
    }
}
