import { useState } from "preact/hooks";
import { findMetric } from "../api/catalog";
import { Card } from "../ui/Page";
import { formatNumber } from "../ui/format";
import { useSize } from "../ui/useSize";
import type { Chart, Stretch } from "./runs";

/** One line in each chart. */
export interface Trace {
  title: string;
  chart: Chart;
  side: "box" | "reference";
}

const [left, right, top, bottom, height] = [44, 16, 6, 110, 130];

const valuesOf = ({ chart, side }: Trace, metric: string) =>
  chart.series.find((series) => series.metric === metric)?.[side] ?? [];

/** A chart for each metric, on one axis of seconds from the start. The cursor reads all of them at once. */
export function RunCharts({ traces, faults = [] }: { traces: Trace[]; faults?: Stretch[] }) {
  const [cursor, setCursor] = useState<number>();
  const seconds = Math.max(...traces.map(({ chart }) => chart.step_s * chart.state.length));
  const metrics = new Set(traces.flatMap(({ chart }) => chart.series.map(({ metric }) => metric)));
  const legend = traces.map(({ title }, index) => (
    <span key={index} class={`trace trace-${index}`}>
      <svg aria-hidden viewBox="0 0 24 8">
        <path d="M0 4H24" />
      </svg>
      {title}
    </span>
  ));
  return (
    <Card title="Charts" actions={legend}>
      <div class="run-charts">
        {[...metrics].map((metric) => (
          <Plot key={metric} {...{ metric, traces, faults, seconds, cursor }} onCursor={setCursor} />
        ))}
      </div>
    </Card>
  );
}

interface PlotProps {
  metric: string;
  traces: Trace[];
  faults: Stretch[];
  seconds: number;
  cursor: number | undefined;
  onCursor: (time: number | undefined) => void;
}

function Plot({ metric, traces, faults, seconds, cursor, onCursor }: PlotProps) {
  const [ref, { width }] = useSize();
  const { title = metric, unit = "", min = 0, max = 1 } = findMetric(metric) ?? {};
  const all = traces.flatMap((trace) => valuesOf(trace, metric)).filter((value) => value !== null);
  const [low, high] = [Math.min(min, ...all), Math.max(max, ...all)];
  const across = Math.max(1, width - left - right);
  const x = (time: number) => left + (across * time) / seconds;
  const y = (value: number) => bottom - ((bottom - top) * (value - low)) / (high - low);
  const line = (trace: Trace) =>
    valuesOf(trace, metric)
      .map((value, point, values) => {
        const verb = typeof values[point - 1] === "number" ? "L" : "M";
        return value === null ? "" : `${verb}${x((point + 0.5) * trace.chart.step_s).toFixed(1)} ${y(value).toFixed(1)}h0`;
      })
      .join("");
  const point = (event: PointerEvent & { currentTarget: Element }) => {
    const time = ((event.clientX - event.currentTarget.getBoundingClientRect().left - left) / across) * seconds;
    onCursor(time >= 0 && time < seconds ? time : undefined);
  };

  return (
    <figure ref={ref}>
      <figcaption class="toolbar">
        {unit ? `${title} (${unit})` : title}
        {cursor !== undefined && (
          <span class="toolbar end">
            {traces.map((trace, index) => (
              <b key={index} class={`trace trace-${index}`}>
                {formatNumber(valuesOf(trace, metric)[Math.floor(cursor / trace.chart.step_s)])}
              </b>
            ))}
            at {cursor.toFixed(1)} s
          </span>
        )}
      </figcaption>
      <svg role="img" aria-label={title} height={height} onPointerMove={point} onPointerLeave={() => onCursor(undefined)}>
        {faults.map(({ from_s, to_s }, index) => (
          <rect key={index} x={x(from_s)} y={top} width={Math.max(1, x(to_s) - x(from_s))} height={bottom - top} />
        ))}
        {ticks(seconds, across / 70).map((tick) => (
          <g key={tick}>
            <line x1={x(tick)} x2={x(tick)} y1={top} y2={bottom} />
            <text x={x(tick)} y={height - 4} text-anchor="middle">
              {formatNumber(tick)} s
            </text>
          </g>
        ))}
        {[low, high].map((value) => (
          <text key={value} x={left - 6} y={y(value) + 4} text-anchor="end">
            {formatNumber(value)}
          </text>
        ))}
        {traces.map((trace, index) => (
          <path key={index} class={`trace-${index}`} d={line(trace)} />
        ))}
        {cursor !== undefined && <line class="cursor" x1={x(cursor)} x2={x(cursor)} y1={top} y2={bottom} />}
      </svg>
    </figure>
  );
}

/** Steps of 1, 2 or 5 times a power of ten. */
function ticks(seconds: number, most: number): number[] {
  const least = seconds / Math.max(1, most);
  const power = 10 ** Math.floor(Math.log10(least));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
  return Array.from({ length: Math.floor(seconds / step) + 1 }, (_, tick) => tick * step);
}
