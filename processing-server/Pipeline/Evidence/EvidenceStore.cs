using Framewatch.Frames;
using Framewatch.Media;
using Framewatch.Server.Model;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Pipeline;

/// <summary>A held picture that may become evidence: the worst frame of the alarm named, or else a preview.</summary>
internal sealed record Shot(Frame Picture, DateTimeOffset Captured, DamageMap? Damage = null, string? AlarmId = null)
    : IDisposable
{
    /// <summary>Another hold on the same picture.</summary>
    public Shot Retain() => this with { Picture = Picture.Retain() };

    public void Dispose() => Picture.Dispose();
}

/// <summary>
/// Encodes and stores evidence, one batch at a time on each few cores, so that a storm of alarms cannot starve
/// analysis.
/// </summary>
internal sealed partial class EvidenceStore(Database database, RetryingWriter writer, ILogger<EvidenceStore> log) : IDisposable
{
    private const int PreviewQuality = 70;

    private readonly SemaphoreSlim turn = new(Math.Max(1, Environment.ProcessorCount / 4));

    /// <summary>Disposes the shots. It never fails: an alarm without its pictures is better than a channel that stops.</summary>
    public async Task SaveAsync(Claim claim, List<Shot> shots, CancellationToken cancel)
    {
        try
        {
            List<EvidenceRow> rows;
            await turn.WaitAsync(cancel);
            try
            {
                using var encoder = new PreviewEncoder();
                rows = [.. shots.Select(shot => Encode(claim.Run, shot, encoder))];
            }
            finally
            {
                turn.Release();
            }

            await writer.RetryAsync(
                () => database.WriteResultsAsync(db => ReplaceAsync(db, claim, rows, cancel), cancel), cancel);
        }
        catch (Exception error)
        {
            LogLost(shots.Count, Database.Describe(error));
        }
        finally
        {
            shots.ForEach(shot => shot.Dispose());
        }
    }

    public void ReportDropped(int pictures) => LogLost(pictures, "alarms came faster than their pictures could be stored");

    public void Dispose() => turn.Dispose();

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

    private static EvidenceRow Encode(RunRow run, Shot shot, PreviewEncoder encoder)
    {
        var (frame, format) = (shot.Picture, shot.Picture.Format);
        var picture = shot.AlarmId is null
            ? encoder.Encode(frame, format.Width, format.Height, PreviewQuality).ToArray()
            : StillPacking.Pack(frame);
        return new EvidenceRow
        {
            Id = shot.AlarmId ?? EvidenceRow.PreviewId(run.Id, frame.Number),
            ChannelId = run.ChannelId,
            RunId = run.Id,
            IsPreview = shot.AlarmId is null,
            Frame = frame.Number,
            TimeTicks = frame.Time.Ticks,
            Start = shot.Captured,
            Width = format.Width,
            Height = format.Height,
            DisplayAspect = FormatView.DisplayAspectOf(frame),
            Damage = shot.Damage?.Bits.ToArray(),
            Bytes = SummaryPacking.RowOverhead + picture.Length,
            Picture = picture,
        };
    }

    [LoggerMessage(LogLevel.Warning, "{Pictures} pictures of evidence were not kept: {Cause}")]
    private partial void LogLost(int pictures, string cause);
}
