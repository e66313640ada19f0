# What a box must do to pass. docs/testing-boxes.md lists every key.

segments:
  red: 0%            # of the 50-frame segments
  yellow: 10%        # yellow or red

alarms:
  any:
    red: 0
  freeze:
    longest: 2s

under_errors:
  broken: 1s         # a good box shows black or a frozen picture instead
  recovery: 3s
