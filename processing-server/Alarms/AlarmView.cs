namespace Framewatch.Server;

/// <summary>An alarm as the API shows it. Times in seconds are media time, as <c>analyze</c> gives them.</summary>
internal sealed record AlarmView(
    string Id,
    string Channel,
    string Kind,
    string Cause,
    Health Severity,
    Origin Origin,
    DateTimeOffset StartedAt,
    DateTimeOffset? EndedAt,
    long FirstFrame,
    long LastFrame,
    double StartS,
    double EndS,
    double Value,
    double Threshold,
    Acknowledgement? Acknowledgement,
    double? RaisedS,
    string? Incident)
{
    public static AlarmView From(AlarmRow row) => new(
        row.Id,
        row.Channel,
        row.Kind,
        AlarmKinds.Find(row.Kind)?.Cause ?? row.Kind,
        row.Severity,
        row.Origin,
        row.StartedAt,
        row.EndedAt,
        row.FirstFrame,
        row.LastFrame,
        new TimeSpan(row.StartTicks).TotalSeconds,
        new TimeSpan(row.EndTicks).TotalSeconds,
        row.Value,
        row.Threshold,
        Acknowledgement.Of(row),
        (double?)row.RaisedTicks / TimeSpan.TicksPerSecond,
        row.IncidentId);
}

internal sealed record Acknowledgement(string By, DateTimeOffset At, string? Comment)
{
    public static Acknowledgement? Of(RaisedRow row) =>
        row.AcknowledgedAt is { } at ? new Acknowledgement(row.AcknowledgedBy ?? "", at, row.Comment) : null;
}
