# promtool test rules alerts.test.yml
rule_files: [alerts.yml]
tests:
  - name: one event makes one alert, and an unmeasured channel is not green
    interval: 1m
    input_series:
      - { series: 'framewatch_alarm_open{channel="one",kind="packet_loss",cause="damage",severity="red"}', values: 1x5 }
      - { series: 'framewatch_alarm_open{channel="one",kind="slicing",cause="damage",severity="yellow"}', values: 1x5 }
      - { series: 'framewatch_channel_state{channel="two",state="unknown"}', values: 0 0 1x3 }
    alert_rule_test:
      - eval_time: 2m
        alertname: FramewatchChannelRed
        exp_alerts:
          - exp_labels: { severity: critical, channel: one, cause: damage }
            exp_annotations: { summary: "one has a red alarm: damage" }
      - { eval_time: 4m, alertname: FramewatchChannelYellow, exp_alerts: [] }
      - { eval_time: 2m, alertname: FramewatchChannelUnmeasured, exp_alerts: [] }
      - eval_time: 4m
        alertname: FramewatchChannelUnmeasured
        exp_alerts:
          - exp_labels: { severity: warning, channel: two }
            exp_annotations: { summary: "two is not being measured; check its node and link" }
