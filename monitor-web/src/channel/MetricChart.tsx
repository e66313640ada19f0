import type { ComponentChildren } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { Metric } from "../api/catalog";
import { formatExactTime, formatNumber, formatTime } from "../ui/format";
import { StateIcon, stateTitles } from "../ui/StateBadge";
import { palette } from "../ui/theme";
import { createPlot, type Plot } from "./plot";
import type { Interval } from "./range";
import { severityOf, type Threshold } from "./thresholds";
import type { Point, Timeline } from "./timeline";

const none: Threshold[] = [];

interface Props {
  metric: Metric;
  timeline: Timeline | undefined;
  thresholds: Threshold[] | undefined;
  /** Shaded on the chart. */
  marked?: Interval;
  focused?: boolean;
  actions?: ComponentChildren;
  onZoom: (from: number, to: number) => void;
}

export function MetricChart({ metric, timeline, thresholds = none, marked, focused, actions, onZoom }: Props) {
  const element = useRef<HTMLDivElement>(null);
  const plot = useRef<Plot>();
  const zoom = useRef(onZoom);
  zoom.current = onZoom;
  const [visible, setVisible] = useState(false);
  const [pointed, setPointed] = useState<Point>();
  const [, redraw] = useState(0);
  const colours = palette.value;
  const { from: markFrom, to: markTo } = marked ?? {};
  const rolledUp = timeline && timeline.stepMs > 0;

  // Only charts on screen exist, so that thirty metrics cost no more than the few in view.
  useEffect(() => {
    const observer = new IntersectionObserver((entries) => setVisible(entries.at(-1)?.isIntersecting ?? false));
    if (element.current) observer.observe(element.current);
    return () => observer.disconnect();
  }, []);

  // The plot outlives new history and thresholds, which may arrive in the middle of a drag.
  useEffect(() => {
    if (!element.current || rolledUp === undefined || !visible) return;
    const made = createPlot(element.current, {
      metric,
      rolledUp,
      colours,
      onZoom: (from, to) => zoom.current(from, to),
      onPoint: setPointed,
    });
    plot.current = made;
    const observer = new ResizeObserver(made.resize);
    observer.observe(element.current);
    return () => {
      observer.disconnect();
      made.destroy();
      plot.current = undefined;
      setPointed(undefined);
    };
  }, [metric, rolledUp, colours, visible]);

  // Whatever makes a new plot must be a dependency here too, or that plot would stay empty.
  useEffect(() => {
    if (!timeline || !visible) return;
    const draw = () => {
      plot.current?.draw({ timeline, thresholds, marked: markFrom && markTo ? { from: markFrom, to: markTo } : undefined });
      redraw((count) => count + 1);
    };
    draw();
    return timeline.subscribe(draw);
  }, [metric, timeline, thresholds, colours, markFrom, markTo, visible]);

  const column = timeline?.metrics.indexOf(metric.name) ?? -1;
  const { label, value } = pointed ? { label: "", value: pointed.mean[column] ?? NaN } : headline(timeline, column, thresholds);
  const severity = severityOf(value, thresholds);

  return (
    <section class={`card chart ${focused ? "focused" : ""}`} aria-label={metric.title}>
      <header>
        <h3 class="clipped" title={metric.description}>
          {metric.title}
        </h3>
        <output aria-live="off" data-state={severity}>
          <small>{label}</small>
          {severity && <StateIcon state={severity} />}
          {formatNumber(value)} <small>{metric.unit}</small>
        </output>
        {actions}
      </header>
      <p class="muted">
        <span class="clipped">{pointed ? describe(pointed, column) : metric.description}</span>
        {!pointed && <Limits thresholds={thresholds} />}
      </p>
      <div class="plot" ref={element} />
    </section>
  );
}

/** The newest value while it is live and fresh; for a fixed interval, the one furthest on the bad side. */
function headline(timeline: Timeline | undefined, column: number, thresholds: Threshold[]) {
  if (!timeline || "last" in timeline.range) {
    const newest = timeline?.points.at(-1);
    const fresh = timeline && newest && timeline.interval.to - newest.time < 3000 + timeline.pointMs;
    return { label: "", value: (fresh ? newest.mean[column] : undefined) ?? NaN };
  }
  const extreme = (label: "min" | "max") => {
    const values = timeline.points.map((point) => point[label][column] ?? NaN).filter((value) => !Number.isNaN(value));
    return values.length > 0 ? { label, value: Math[label](...values) } : { label: "", value: NaN };
  };
  const lowerIsWorse = thresholds.length > 0 && thresholds.every(({ below }) => below);
  return lowerIsWorse ||
    severityOf(
      extreme("min").value,
      thresholds.filter(({ below }) => below),
    )
    ? extreme("min")
    : extreme("max");
}

function Limits({ thresholds }: { thresholds: Threshold[] }) {
  return (["yellow", "red"] as const).map((severity) => {
    const limits = thresholds.filter((threshold) => threshold.severity === severity);
    return (
      limits.length > 0 && (
        <span key={severity} class="limit" data-state={severity} title={`${stateTitles[severity]} threshold`}>
          <StateIcon state={severity} />
          {limits.map(({ value, below }) => `${below ? "≤" : "≥"}${formatNumber(value)}`).join(" ")}
        </span>
      )
    );
  });
}

function describe({ time, frame, min, max }: Point, column: number): string {
  return frame === null
    ? `${formatTime(time)} · min ${formatNumber(min[column])} · max ${formatNumber(max[column])}`
    : `${formatExactTime(time)} · frame ${formatNumber(frame)}`;
}
