namespace Framewatch.Analysis;

/// <summary>Gathers what each <see cref="FaultTracker"/> makes of one frame.</summary>
internal sealed class Outcome
{
    private List<AlarmChange>? changes;
    private List<AlarmKind>? worstSoFar;
    private List<Note>? notes;
    private Health health;

    public void Add(AlarmStep step, Alarm alarm) => (changes ??= []).Add(new AlarmChange(step, alarm));

    public void Add(Note note) => (notes ??= []).Add(note);

    public void KeepFrameFor(AlarmKind kind) => (worstSoFar ??= []).Add(kind);

    public void Colour(Health severity) => health = severity > health ? severity : health;

    public Judgement ToJudgement() =>
        new(health, changes ?? (IReadOnlyList<AlarmChange>)[], worstSoFar ?? (IReadOnlyList<AlarmKind>)[])
        {
            Notes = notes ?? (IReadOnlyList<Note>)[],
        };
}
