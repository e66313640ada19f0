import type { ComponentChildren } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { Metric } from "../api/catalog";
import { formatExactTime, formatNumber, formatTime } from "../ui/format";
import { StateIcon, stateTitles } from "../ui/StateBadge";
import { palette } from "../ui/theme";
import { createPlot } from "./plot";
import { severityOf, type Threshold } from "./thresholds";
import type { Point, Timeline } from "./timeline";

const none: Threshold[] = [];

interface Props {
  metric: Metric;
  timeline: Timeline | undefined;
  thresholds: Threshold[] | undefined;
  focused?: boolean;
  actions?: ComponentChildren;
  onZoom: (from: number, to: number) => void;
}

export function MetricChart({ metric, timeline, thresholds = none, focused, actions, onZoom }: Props) {
  const element = useRef<HTMLDivElement>(null);
  const zoom = useRef(onZoom);
  zoom.current = onZoom;
  const [visible, setVisible] = useState(false);
  const [pointed, setPointed] = useState<Point>();
  const [latest, setLatest] = useState<Point>();
  const colours = palette.value;

  // Only charts on screen exist, so that thirty metrics cost no more than the few in view.
  useEffect(() => {
    const observer = new IntersectionObserver((entries) => setVisible(entries.at(-1)?.isIntersecting ?? false));
    if (element.current) observer.observe(element.current);
    return () => observer.disconnect();
  }, []);

  useEffect(() => {
    if (!element.current || !timeline || !visible) return;
    const plot = createPlot(element.current, {
      metric,
      timeline,
      thresholds,
      colours,
      onZoom: (from, to) => zoom.current(from, to),
      onPoint: setPointed,
    });
    const draw = () => {
      plot.draw();
      setLatest(timeline.points.at(-1));
    };
    draw();
    const unsubscribe = timeline.subscribe(draw);
    const observer = new ResizeObserver(plot.resize);
    observer.observe(element.current);
    return () => {
      unsubscribe();
      observer.disconnect();
      plot.destroy();
      setPointed(undefined);
    };
  }, [metric, timeline, thresholds, colours, visible]);

  const column = timeline?.metrics.indexOf(metric.name) ?? -1;
  // The newest value stands for "now" only while it is fresh.
  const fresh = latest && timeline && timeline.interval.to - latest.time < 3000 + timeline.pointMs;
  const value = (pointed ?? (fresh ? latest : undefined))?.mean[column] ?? NaN;
  const severity = severityOf(value, thresholds);

  return (
    <section class={`card chart ${focused ? "focused" : ""}`} aria-label={metric.title}>
      <header>
        <h3 class="clipped" title={metric.description}>
          {metric.title}
        </h3>
        <output aria-live="off" data-state={severity}>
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
