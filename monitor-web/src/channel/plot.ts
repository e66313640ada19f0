import "uplot/dist/uPlot.min.css";
import uPlot from "uplot";
import type { Metric } from "../api/catalog";
import { localIso, day, minute, second } from "../ui/format";
import type { palette } from "../ui/theme";
import type { Interval } from "./range";
import type { Threshold } from "./thresholds";
import type { Point, Timeline } from "./timeline";

interface Setup {
  metric: Metric;
  rolledUp: boolean;
  colours: typeof palette.value;
  onZoom: (from: number, to: number) => void;
  /** The point under the cursor, or undefined when it has left. */
  onPoint: (point: Point | undefined) => void;
}

interface Content {
  timeline: Timeline;
  thresholds: readonly Threshold[];
  marked: Interval | undefined;
}

export type Plot = ReturnType<typeof createPlot>;

/** Draws one metric into an element: a line for single frames, and for roll-ups the mean in a band from least to greatest. */
export function createPlot(element: HTMLElement, { metric, rolledUp, colours, onZoom, onPoint }: Setup) {
  const axis = {
    stroke: colours.muted,
    font: colours.font,
    grid: { stroke: colours.grid, width: 1 },
    ticks: { show: false },
    gap: 4,
  };
  const edge = { stroke: `${colours.accent}70`, width: 1, points: { show: false } };
  let drawn: (Point | undefined)[] = [];
  let thresholds: Content["thresholds"] = [];
  let marked: Content["marked"];

  const plot = new uPlot(
    {
      width: element.clientWidth,
      height: element.clientHeight,
      ms: 1,
      pxAlign: 0,
      padding: [8, 12, 0, 0],
      legend: { show: false },
      cursor: {
        y: false,
        sync: { key: "channel", filters: { pub: (type) => type === "mousemove" || type === "mouseleave" } },
        drag: { setScale: false, dist: 4 },
        bind: { dblclick: () => null },
      },
      scales: { y: { range: (_, least, greatest) => valueRange(metric, thresholds, least, greatest) } },
      axes: [
        { ...axis, size: 24, space: 84, values: (_, times, __, ___, step) => times.map((time) => formatTick(time, step)) },
        { ...axis, size: 46, space: 26, values: (_, values) => values.map((value) => compact.format(value)) },
      ],
      series: [
        {},
        {
          stroke: colours.accent,
          width: 1.5,
          fill: rolledUp ? undefined : `${colours.accent}14`,
          fillTo: (self) => self.scales.y?.min ?? 0,
          points: { size: 5, fill: colours.accent, space: 12 },
        },
        ...(rolledUp ? [edge, edge] : []),
      ],
      bands: rolledUp ? [{ series: [2, 3], fill: `${colours.accent}38` }] : [],
      hooks: {
        drawAxes: [
          (self) => marked && shade(self, marked, `${colours.red}26`),
          (self) => drawThresholds(self, thresholds, colours),
        ],
        setCursor: [({ cursor }) => onPoint(typeof cursor.idx === "number" ? drawn[cursor.idx] : undefined)],
        setSelect: [
          (self) => {
            const { left, width } = self.select;
            if (width === 0) return;
            self.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
            onZoom(self.posToVal(left, "x"), self.posToVal(left + width, "x"));
          },
        ],
      },
    },
    undefined,
    element,
  );

  function draw({ timeline, ...overlays }: Content): void {
    ({ thresholds, marked } = overlays);
    const column = timeline.metrics.indexOf(metric.name);
    // An empty place between two points breaks the line.
    drawn = timeline.points.flatMap((point, index) => {
      const before = timeline.points[index - 1];
      return before && timeline.hasGap(before, point) ? [undefined, point] : [point];
    });
    const times = drawn.map((point, index) => point?.time ?? (drawn[index - 1]?.time ?? 0) + 0.5);
    const values = (part: "min" | "mean" | "max") =>
      drawn.map((point) => {
        const value = point?.[part][column] ?? NaN;
        return Number.isNaN(value) ? null : value;
      });
    const { from, to } = timeline.interval;
    plot.batch(() => {
      plot.setData(rolledUp ? [times, values("mean"), values("max"), values("min")] : [times, values("mean")], false);
      plot.setScale("x", { min: from, max: to });
    });
  }

  return {
    draw,
    resize: () => plot.setSize({ width: element.clientWidth, height: element.clientHeight }),
    destroy: () => plot.destroy(),
  };
}

const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

/** Always spans the metric's usual values and its thresholds, so that calm noise does not look like a storm. */
function valueRange(
  metric: Metric,
  thresholds: readonly Threshold[],
  least: number | null,
  greatest: number | null,
): [number, number] {
  const shown = [metric.min, metric.max, least ?? metric.min, greatest ?? metric.max, ...thresholds.map(({ value }) => value)];
  const low = Math.min(...shown);
  const high = Math.max(...shown);
  const margin = (high - low || 1) * 0.04;
  return [low - margin, high + margin];
}

export function formatTick(time: number, stepMs: number): string {
  const text = localIso(time);
  if (stepMs >= day || (stepMs >= minute && text.slice(11, 16) === "00:00")) {
    return new Date(time).toLocaleDateString(undefined, { month: "short", day: "numeric" });
  }
  if (stepMs >= minute) return text.slice(11, 16);
  return stepMs >= second ? text.slice(11, 19) : text.slice(14, 23);
}

function shade(plot: uPlot, { from, to }: Interval, colour: string): void {
  const { ctx: context, bbox } = plot;
  const left = Math.max(bbox.left, plot.valToPos(from, "x", true));
  const right = Math.min(bbox.left + bbox.width, plot.valToPos(to, "x", true));
  context.save();
  context.fillStyle = colour;
  context.fillRect(left, bbox.top, Math.max(2, right - left), bbox.height);
  context.restore();
}

/** Yellow is dotted and red is dashed. */
function drawThresholds(plot: uPlot, thresholds: readonly Threshold[], colours: Setup["colours"]): void {
  const { ctx: context, bbox } = plot;
  const scale = uPlot.pxRatio;
  context.save();
  context.lineWidth = scale;
  for (const { severity, value } of thresholds) {
    const y = Math.round(plot.valToPos(value, "y", true)) + 0.5;
    const red = severity === "red";
    context.strokeStyle = colours[severity];
    context.setLineDash(red ? [7 * scale, 3 * scale] : [2 * scale, 3 * scale]);
    context.beginPath();
    context.moveTo(bbox.left, y);
    context.lineTo(bbox.left + bbox.width, y);
    context.stroke();
  }
  context.restore();
}
