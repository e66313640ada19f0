import type { Metric } from "../api/catalog";
import { iso, path, withQuery } from "../api/client";
import type { Alarm } from "../api/types";
import { navigate } from "../app/router";
import { MetricChart } from "../channel/MetricChart";
import { useThresholds } from "../channel/thresholds";
import { useTimeline } from "../channel/useTimeline";
import { now } from "../live/link";
import { channelsByName } from "../live/store";
import { second } from "../ui/format";
import { endOf, startOf } from "./incidents";

const margin = 5 * second;

/** The alarm's own metric from before it began until after it ended. Zooming leads to the channel's page. */
export function AlarmChart({ alarm, metric }: { alarm: Alarm; metric: Metric }) {
  const name = alarm.channel;
  const start = startOf(alarm);
  // While the alarm is open the range grows in steps, so that it is not loaded anew each second.
  const end = endOf(alarm) ?? Math.ceil(now.value / margin) * margin;
  const { timeline } = useTimeline(channelsByName.value.get(name), { from: start - margin, to: end + margin }, metric.name);
  const thresholds = useThresholds(name);
  const zoom = (from: number, to: number) =>
    navigate(withQuery(path`/channels/${name}`, { from: iso(from), to: iso(to), focus: metric.name }));

  return (
    <MetricChart
      metric={metric}
      timeline={timeline}
      thresholds={thresholds.get(metric.name)}
      marked={{ from: start, to: end }}
      onZoom={zoom}
    />
  );
}
