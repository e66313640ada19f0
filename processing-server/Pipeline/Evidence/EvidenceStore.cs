using Framewatch.Media;
using Framewatch.Server.Model;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Pipeline;

/// <summary>
/// Encodes and stores evidence, one batch at a time on each few cores, so that a storm of alarms cannot starve
/// analysis.
/// </summary>
internal sealed partial class EvidenceStore(Database database, RetryingWriter writer, ILogger<EvidenceStore> log) : IDisposable
{
    private const int PreviewQuality = 70;

    private readonly SemaphoreSlim encoders = new(Math.Max(1, Environment.ProcessorCount / 4));

    /// <summary>
    /// Disposes the pictures. It never fails: an alarm without its pictures is better than a channel that stops.
    /// </summary>
    public async Task SaveAsync(Claim claim, List<EvidencePicture> pictures, CancellationToken cancel)
    {
        try
        {
            List<EvidenceRow> rows;
            await encoders.WaitAsync(cancel);
            try
            {
                using var encoder = new PreviewEncoder();
                rows = [.. pictures.Select(evidence => Encode(claim.Run, evidence, encoder))];
            }
            finally
            {
                encoders.Release();
            }

            await writer.RetryAsync(
                () => database.WriteResultsAsync(db => ReplaceAsync(db, claim, rows, cancel), cancel), cancel);
        }
        catch (Exception error)
        {
            LogLost(pictures.Count, Database.Describe(error));
        }
        finally
        {
            pictures.ForEach(evidence => evidence.Dispose());
        }
    }

    public void ReportDropped(int pictures) => LogLost(pictures, "alarms came faster than their pictures could be stored");

    public void Dispose() => encoders.Dispose();

    private static async Task<bool> ReplaceAsync(FramewatchDb db, Claim claim, List<EvidenceRow> rows, CancellationToken cancel)
    {
        // Changing nothing still locks the row, so no new owner can come between this check and the commit.
        var (ids, owned) = (rows.ConvertAll(row => row.Id), claim.Channel);
        if (await db.Set<ChannelRow>().Where(channel => channel.Id == owned.Id && channel.Epoch == owned.Epoch)
            .ExecuteUpdateAsync(set => set.SetProperty(channel => channel.Epoch, owned.Epoch), cancel) > 0)
        {
            await db.Set<EvidenceRow>().Where(row => ids.Contains(row.Id)).ExecuteDeleteAsync(cancel);
            db.AddRange(rows);
            return true;
        }

        return false;
    }

    private static EvidenceRow Encode(RunRow run, EvidencePicture evidence, PreviewEncoder encoder)
    {
        var (frame, format) = (evidence.Picture, evidence.Picture.Format);
        var picture = evidence.AlarmId is null
            ? encoder.Encode(frame, format.Width, format.Height, PreviewQuality).ToArray()
            : StillPacking.Pack(frame);
        return new EvidenceRow
        {
            Id = evidence.AlarmId ?? EvidenceRow.PreviewId(run.Id, frame.Number),
            ChannelId = run.ChannelId,
            RunId = run.Id,
            IsPreview = evidence.AlarmId is null,
            Frame = frame.Number,
            TimeTicks = frame.Time.Ticks,
            Start = evidence.Captured,
            Width = format.Width,
            Height = format.Height,
            DisplayAspect = FormatView.DisplayAspectOf(frame),
            Damage = evidence.Damage?.Bits.ToArray(),
            Bytes = SummaryPacking.RowOverhead + picture.Length,
            Picture = picture,
        };
    }

    [LoggerMessage(LogLevel.Warning, "{Pictures} pictures of evidence were not kept: {Cause}")]
    private partial void LogLost(int pictures, string cause);
}
