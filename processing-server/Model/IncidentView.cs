namespace Framewatch.Server.Model;

/// <summary>An incident as the API shows it. Its kind, origin and values are those of <c>LeadAlarm</c>, its worst.</summary>
internal sealed record IncidentView(
    string Id,
    string Channel,
    string Cause,
    string Kind,
    IReadOnlyList<string> Kinds,
    Health Severity,
    Origin Origin,
    DateTimeOffset StartedAt,
    DateTimeOffset? EndedAt,
    long FirstFrame,
    long LastFrame,
    double StartS,
    double EndS,
    double? RaisedS,
    double Value,
    double Threshold,
    string LeadAlarm,
    int AlarmCount,
    Acknowledgement? Acknowledgement)
{
    /// <summary>Whether what was acknowledged of the other holds for this one.</summary>
    public bool IsAsBadAs(IncidentView other) => (Id, Severity) == (other.Id, other.Severity);
}
