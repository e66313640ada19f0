# Prometheus alert rules. They expect the scrape job to be named "framewatch".
# The server has already applied hold times and hysteresis, so faults of the picture or sound wait no further.
groups:
  - name: framewatch-channels
    rules:
      # By cause, so that packet loss, block loss and slicing make one alert.
      - alert: FramewatchChannelRed
        expr: max by (channel, cause) (framewatch_alarm_open{severity="red"})
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.channel }} has a red alarm: {{ $labels.cause }}"

      - alert: FramewatchChannelYellow
        expr: >-
          max by (channel, cause) (framewatch_alarm_open{severity="yellow"})
          unless max by (channel, cause) (framewatch_alarm_open{severity="red"})
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.channel }} has had a yellow alarm for a minute: {{ $labels.cause }}"

      # An alarm that comes and goes between two scrapes shows only in the counter.
      - alert: FramewatchChannelUnsteady
        expr: sum by (channel, kind) (increase(framewatch_alarms_raised_total[10m])) >= 5
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.channel }} keeps raising {{ $labels.kind }}"

  - name: framewatch-rig
    rules:
      - alert: FramewatchServerDown
        expr: up{job="framewatch"} == 0 or absent(up{job="framewatch"})
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: "The Framewatch server {{ $labels.instance }} does not answer"

      - alert: FramewatchChannelUnmeasured
        expr: min by (channel) (framewatch_channel_state{state="unknown"}) == 1
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.channel }} is not being measured; check its node and link"

      - alert: FramewatchFramesMissed
        expr: >-
          sum by (channel) (rate(framewatch_frames_missed_total[5m]))
          > 0.01 * sum by (channel) (rate(framewatch_frames_analyzed_total[5m]))
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "The rig misses over 1 % of the frames of {{ $labels.channel }}"

      - alert: FramewatchDatabaseDown
        expr: framewatch_database_up == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} cannot reach its database"

      - alert: FramewatchNotStoring
        expr: framewatch_storing == 0 and framewatch_database_up == 1
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} cannot store results; is the database's disk full?"

      - alert: FramewatchDiskLow
        expr: framewatch_disk_low == 1
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: "The disk of {{ $labels.instance }} is nearly full, and history is being removed early"

      - alert: FramewatchClusterFull
        expr: sum(framewatch_refused_channels) > 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: "Channels are refused because no server has room; add a server"

      - alert: FramewatchWebhookStuck
        expr: max by (webhook) (framewatch_webhook_pending) > 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: "Messages for the webhook {{ $labels.webhook }} are not getting through"
