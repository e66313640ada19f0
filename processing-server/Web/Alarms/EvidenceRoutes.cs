using System.Text;
using Framewatch.Frames;
using Framewatch.Media;
using Framewatch.Server.Model;
using Framewatch.Server.Storage;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Framewatch.Server.Web;

internal static class EvidenceRoutes
{
    private const string Y4m = "video/x-yuv4mpeg";

    public static void MapEvidence(this IEndpointRouteBuilder api)
    {
        var alarm = api.MapGroup("alarms/{id}").Allow(Role.Viewer).WithTags("Alarms");
        alarm.MapGet("evidence", DescribeAsync).WithSummary("What was kept of an alarm");
        alarm.MapGet("frame.png", PngAsync).Costly().Produces<Stream>(contentType: "image/png")
            .WithSummary("The worst frame at full size");
        alarm.MapGet("frame.y4m", Y4mAsync).Download().Produces<Stream>(contentType: Y4m)
            .WithSummary("The worst frame's exact samples");
        alarm.MapGet("clip/{index:int}.jpg", PreviewAsync).Produces<Stream>(contentType: "image/jpeg")
            .WithSummary("A preview from the seconds around the alarm's start");
    }

    private static async Task<EvidenceView> DescribeAsync(
        string id, Database database, ServerSettings settings, CancellationToken cancel)
    {
        await using var db = database.Read();
        var alarm = await AlarmRoutes.GetRowAsync(db, id, cancel);
        var worst = await db.Set<EvidenceRow>().Where(row => row.Id == id)
            .Select(row => new { row.Frame, row.Width, row.Height, row.DisplayAspect, row.Damage }).SingleOrDefaultAsync(cancel);
        var times = await Clip(db, alarm, settings.Evidence).Select(row => row.TimeTicks).ToListAsync(cancel);
        if (worst is null && times.Count == 0)
        {
            throw Nothing();
        }

        var damage = worst?.Damage is { } cells ? new DamageView(DamageMap.Columns, DamageMap.Rows, cells) : null;
        var offsets = times.Select(ticks => (ticks - alarm.StartTicks) / TimeSpan.TicksPerMillisecond);
        return new EvidenceView(
            worst is null ? null : new WorstFrameView(worst.Frame, worst.Width, worst.Height, worst.DisplayAspect, damage),
            [.. offsets.Select((offset, index) => new ClipPictureView(index, offset))]);
    }

    private static async Task<FileContentHttpResult> PngAsync(string id, Database database, CancellationToken cancel)
    {
        using var frame = await WorstFrameAsync(id, database, cancel);
        return TypedResults.File(PngEncoder.Encode(frame), "image/png");
    }

    private static async Task<FileContentHttpResult> Y4mAsync(string id, Database database, CancellationToken cancel)
    {
        using var frame = await WorstFrameAsync(id, database, cancel);
        var format = frame.Format;
        var scan = format.Scan switch { Scan.TopFieldFirst => 't', Scan.BottomFieldFirst => 'b', _ => 'p' };
        var chroma = format.Chroma.ToString()["Yuv".Length..] + (format.BitDepth > 8 ? "p10" : "");
        var aspect = Math.Round(frame.PixelAspect * 1000);
        using var file = new MemoryStream();
        file.Write(Encoding.ASCII.GetBytes(
            $"YUV4MPEG2 W{format.Width} H{format.Height} F25:1 I{scan} A{aspect}:1000 C{chroma} "
            + $"XCOLORRANGE={(format.FullRange ? "FULL" : "LIMITED")}\nFRAME\n"));
        for (var plane = 0; plane < PictureFormat.Planes; plane++)
        {
            for (var y = 0; y < frame[plane].Height; y++)
            {
                file.Write(frame[plane].Row(y));
            }
        }

        return TypedResults.File(file.ToArray(), Y4m, $"{id}.y4m");
    }

    private static async Task<FileContentHttpResult> PreviewAsync(
        string id, int index, Database database, ServerSettings settings, CancellationToken cancel)
    {
        await using var db = database.Read();
        var clip = Clip(db, await AlarmRoutes.GetRowAsync(db, id, cancel), settings.Evidence);
        var picture = index < 0 ? null : await clip.Skip(index).Select(row => row.Picture).FirstOrDefaultAsync(cancel);
        return TypedResults.File(
            picture ?? throw Refusal.NotFound($"The clip has no picture {index}; the alarm's evidence lists them."),
            "image/jpeg");
    }

    private static async Task<Frame> WorstFrameAsync(string id, Database database, CancellationToken cancel)
    {
        await using var db = database.Read();
        await AlarmRoutes.GetRowAsync(db, id, cancel);
        var row = await db.Set<EvidenceRow>().SingleOrDefaultAsync(picture => picture.Id == id, cancel) ?? throw Nothing();
        return row.Unpack();
    }

    private static IQueryable<EvidenceRow> Clip(FramewatchDb db, AlarmRow alarm, EvidenceSettings settings)
    {
        var from = alarm.StartTicks - settings.Before.Ticks;
        var to = alarm.StartTicks + settings.After.Ticks;
        return db.Set<EvidenceRow>().Where(
            row => row.RunId == alarm.RunId && row.IsPreview && row.TimeTicks >= from && row.TimeTicks <= to)
            .OrderBy(row => row.TimeTicks).ThenBy(row => row.Frame);
    }

    private static Refusal Nothing() =>
        Refusal.NotFound(
            "No such picture is kept for this alarm: the source gave none, it is not stored yet, or retention has removed it.");

    private sealed record EvidenceView(WorstFrameView? Frame, ClipPictureView[] Clip);

    private sealed record WorstFrameView(long Number, int Width, int Height, double DisplayAspect, DamageView? Damage);

    private sealed record DamageView(int Columns, int Rows, byte[] Cells);

    private sealed record ClipPictureView(int Index, long OffsetMs);
}
