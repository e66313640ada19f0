import { Maximize2, Minimize2 } from "lucide-preact";
import { catalog, type Metric } from "../api/catalog";
import { parameter, setParameters } from "../app/router";
import { Button } from "../ui/Button";
import { matches } from "../ui/SearchBox";
import { MetricChart } from "./MetricChart";
import { showInterval } from "./range";
import { useThresholds } from "./thresholds";
import type { Timeline } from "./timeline";

/** A chart for each metric that is an amount: the enlarged one, then those that can raise an alarm, then the rest. */
export function Charts({ channel, timeline }: { channel: string; timeline: Timeline | undefined }) {
  const thresholds = useThresholds(channel);
  const { metrics, kinds } = catalog.value;
  const focus = parameter("focus");
  const rank = ({ name }: Metric) => (name === focus ? 2 : Number(kinds.some((kind) => kind.metric === name)));
  const shown = metrics
    .filter(({ name, title, labels }) => !labels && matches(parameter("metric") ?? "", name, title))
    .sort((a, b) => rank(b) - rank(a));

  return (
    <div class="charts">
      {shown.map((metric) => {
        const focused = metric.name === focus;
        return (
          <MetricChart
            key={metric.name}
            metric={metric}
            timeline={timeline}
            thresholds={thresholds.get(metric.name)}
            focused={focused}
            onZoom={showInterval}
            actions={
              <Button
                label={`${focused ? "Shrink" : "Enlarge"} ${metric.title}`}
                icon={focused ? Minimize2 : Maximize2}
                compact
                tone="quiet"
                onClick={() => {
                  setParameters({ focus: focused ? null : metric.name }, { replace: true });
                  if (!focused) document.querySelector(".strips")?.scrollIntoView();
                }}
              />
            }
          />
        );
      })}
    </div>
  );
}
