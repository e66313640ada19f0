using Framewatch.Protos;
using Framewatch.Server.Model;
using Google.Protobuf.WellKnownTypes;

namespace Framewatch.Server.Web;

/// <summary>The server's views as messages of <c>results.proto</c>.</summary>
internal static class ResultMessages
{
    public static WatchResponse Of(string channel, MeasuredFrame frame, string[] metrics)
    {
        var message = new FrameValues
        {
            Channel = channel,
            Run = frame.Run.ToString(),
            Frame = frame.Result.Number,
            TimeS = frame.Result.Time.TotalSeconds,
            CapturedAt = frame.Captured.ToTimestamp(),
            State = StateOf(frame.State),
        };
        foreach (var metric in metrics)
        {
            if (frame.Result[metric] is { } value)
            {
                message.Values.Add(metric, value);
            }
        }

        return new WatchResponse { Frame = message };
    }

    public static WatchResponse Of(AlarmView alarm)
    {
        var report = new AlarmReport
        {
            Id = alarm.Id,
            Channel = alarm.Channel,
            Kind = alarm.Kind,
            Cause = alarm.Cause,
            Severity = StateOf(alarm.Severity),
            Origin = alarm.Origin.ToString().ToLowerInvariant(),
            StartedAt = alarm.StartedAt.ToTimestamp(),
            EndedAt = alarm.EndedAt?.ToTimestamp(),
            FirstFrame = alarm.FirstFrame,
            LastFrame = alarm.LastFrame,
            Value = alarm.Value,
            Threshold = alarm.Threshold,
            Acknowledged = alarm.Acknowledgement is not null,
            Incident = alarm.Incident ?? "",
            StartS = alarm.StartS,
        };
        if (alarm.RaisedS is { } raised)
        {
            report.RaisedS = raised;
        }

        return new WatchResponse { Alarm = report };
    }

    public static WatchResponse Of(ChannelView channel) => new()
    {
        Channel = new ChannelReport
        {
            Name = channel.Name,
            State = StateOf(channel.State),
            Connected = channel.Connected,
            Reason = channel.Reason ?? "",
        },
    };

    private static ResultState StateOf(Health health) => health switch
    {
        Health.Green => ResultState.Green,
        Health.Yellow => ResultState.Yellow,
        Health.Red => ResultState.Red,
        _ => ResultState.Unknown,
    };
}
