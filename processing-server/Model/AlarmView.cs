namespace Framewatch.Server.Model;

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
    string? Incident);

internal sealed record Acknowledgement(string By, DateTimeOffset At, string? Comment);
