using Framewatch.Frames;
using Framewatch.Server.Model;
using Framewatch.Server.Storage;

namespace Framewatch.Server.Pipeline;

/// <summary>Holds the pictures that one stream's alarms may need, and hands them to the store once they do.</summary>
internal sealed class EvidenceKeeper(Claim claim, EvidenceStore store, EvidenceSettings settings, bool unpaced, TimeProvider time)
    : IDisposable
{
    private const long MostWaitingBytes = 64 << 20;

    private static readonly TimeSpan BatchInterval = TimeSpan.FromSeconds(1);

    // While a fault keeps getting worse, its picture is replaced this often at the most, and once more at its end.
    private static readonly TimeSpan ReplaceInterval = TimeSpan.FromSeconds(10);

    private readonly PreRoll preRoll = new(settings);
    private readonly Dictionary<string, Fault> faults = [];
    private readonly CancellationTokenSource disposal = new();
    private List<EvidencePicture> waiting = [];
    private Task saving = Task.CompletedTask;
    private long lastBatch;

    private long WaitingBytes => waiting.Sum(picture => (long)picture.Picture.Format.RawBytes);

    /// <summary>Call it for each frame, before <see cref="Follow"/> for that frame's changes.</summary>
    public void Observe(Frame frame, MeasuredFrame measured, EngineOutput output, Profile profile)
    {
        // A fault that is raised late may have had its worst frame on another server, or in an earlier turn.
        var pictureless = output.Changes.Where(change => change.Step == AlarmStep.Raised).Select(change => change.Alarm)
            .Where(alarm => alarm.LastFrame == frame.Number && FaultOf(alarm.Kind).Worst is null).Select(alarm => alarm.Kind);
        foreach (var kind in output.Changes.Count == 0 ? output.WorstSoFar : output.WorstSoFar.Concat(pictureless))
        {
            var fault = FaultOf(kind);
            fault.Worst?.Dispose();
            fault.Worst = new EvidencePicture(frame.Retain(), measured.Captured, measured.Result.Damage);
            fault.Expires = frame.Time + profile.RuleFor(kind).YellowHold + ReplaceInterval;
        }

        foreach (var fault in faults.Values)
        {
            if (fault is { AlarmId: null, IsNote: false, Worst: { } passed } && frame.Time > fault.Expires)
            {
                passed.Dispose();
                fault.Worst = null;
            }
        }

        preRoll.Add(frame, measured.Captured, output.Changes.Any(change => change.Step == AlarmStep.Raised));
        preRoll.TakeWanted(waiting);
    }

    public void Follow(IncidentChange change, string alarmId)
    {
        var fault = FaultOf(change.Alarm.Kind);
        fault.AlarmId = alarmId;
        QueueWorstFrame(fault);
        if (change.Step == AlarmStep.Raised)
        {
            preRoll.Want(change.Alarm.Start);
            preRoll.TakeWanted(waiting);

            // A new alarm's pictures do not wait for the batch interval.
            lastBatch = 0;
        }
        else if (change.Step == AlarmStep.Cleared)
        {
            fault.AlarmId = null;
        }

        Save();
    }

    /// <summary>Keeps the pictures of the open notes, which may yet be raised. Call it after <see cref="Follow"/>.</summary>
    public void Reserve(List<Note> open)
    {
        foreach (var (kind, fault) in faults)
        {
            fault.IsNote = open.Exists(note => note.Fault.Kind.Name == kind);
        }

        preRoll.Reserve(open.ConvertAll(note => note.Fault.Start));
    }

    /// <summary>The channel's turn in a round robin is over, and its pictures say nothing of the next.</summary>
    public void Rest()
    {
        preRoll.Clear();
        foreach (var fault in faults.Values.Where(fault => fault.IsNote))
        {
            fault.Worst?.Dispose();
            fault.Worst = null;
        }
    }

    /// <summary>Carries on alarms that an earlier stream raised.</summary>
    public void Resume(IEnumerable<AlarmRow> open)
    {
        foreach (var row in open)
        {
            faults[row.Kind] = new Fault { AlarmId = row.Id };
            preRoll.Want(new TimeSpan(row.StartTicks));
        }
    }

    /// <summary>Starts to store what is waiting, if it is time.</summary>
    public void Save()
    {
        foreach (var fault in faults.Values.Where(fault => time.GetElapsedTime(fault.QueuedAt) > ReplaceInterval))
        {
            QueueWorstFrame(fault);
        }

        if (saving.IsCompleted && time.GetElapsedTime(lastBatch) >= BatchInterval)
        {
            StartBatch();
        }
    }

    /// <summary>Bounds what waits. A file can wait for the store; a live source cannot, so its oldest pictures go.</summary>
    public async ValueTask KeepUpAsync(CancellationToken cancel)
    {
        if (waiting.Count <= 1 || WaitingBytes <= MostWaitingBytes)
        {
            return;
        }

        if (unpaced || saving.IsCompleted)
        {
            await saving.WaitAsync(cancel);
            StartBatch();
            return;
        }

        var dropped = waiting.Count / 2;
        waiting[..dropped].ForEach(picture => picture.Dispose());
        waiting.RemoveRange(0, dropped);
        store.ReportDropped(dropped);
    }

    /// <summary>Stores every picture that belongs to an alarm, and waits until that is done.</summary>
    public async Task FlushAsync(CancellationToken cancel)
    {
        foreach (var fault in faults.Values)
        {
            QueueWorstFrame(fault);
        }

        await saving.WaitAsync(cancel);
        StartBatch();
        await saving.WaitAsync(cancel);
    }

    public void Dispose()
    {
        disposal.Cancel();
        disposal.Dispose();
        preRoll.Dispose();
        foreach (var picture in faults.Values.Select(fault => fault.Worst).Concat(waiting))
        {
            picture?.Dispose();
        }
    }

    private Fault FaultOf(AlarmKind kind) =>
        faults.TryGetValue(kind.Name, out var fault) ? fault : faults[kind.Name] = new Fault();

    private void QueueWorstFrame(Fault fault)
    {
        if (fault is { AlarmId: { } id, Worst: { } worst })
        {
            if (waiting.FindIndex(picture => picture.AlarmId == id) is var superseded and >= 0)
            {
                waiting[superseded].Dispose();
                waiting.RemoveAt(superseded);
            }

            waiting.Add(worst with { AlarmId = id });
            fault.Worst = null;
            fault.QueuedAt = time.GetTimestamp();
        }
    }

    private void StartBatch()
    {
        if (waiting.Count > 0)
        {
            var (pictures, cancel) = (waiting, disposal.Token);
            waiting = [];
            lastBatch = time.GetTimestamp();
            saving = Task.Run(() => store.SaveAsync(claim, pictures, cancel), CancellationToken.None);
        }
    }

    private sealed class Fault
    {
        /// <summary>The worst frame, until the store has it.</summary>
        public EvidencePicture? Worst { get; set; }

        /// <summary>Null until the fault is raised.</summary>
        public string? AlarmId { get; set; }

        /// <summary>The media time after which a fault that is neither raised nor a note has surely passed.</summary>
        public TimeSpan Expires { get; set; }

        public bool IsNote { get; set; }

        public long QueuedAt { get; set; }
    }
}
