import { useSize } from "../ui/useSize";

export type Point = readonly [x: number, y: number];

export interface Series {
  title: string;
  /** A class in prediction.css. */
  look: "faint" | "main" | "dashed" | "uniform" | "bursts" | "marked";
  points: readonly Point[];
  /** Draws the points alone. */
  dots?: boolean;
}

export interface Axis {
  title: string;
  /** The first and the last are its ends. */
  ticks: readonly number[];
  label: (value: number) => string;
  log?: boolean;
}

const height = 340;
const margin = { left: 52, right: 24, top: 10, bottom: 44 };
const leastLabelSpacing = 56;

function scale({ ticks, log }: Axis, length: number) {
  const warp = log ? Math.log : (value: number) => value;
  const [from, to] = [warp(ticks[0] ?? 0), warp(ticks.at(-1) ?? 1)];
  return (value: number) => ((warp(value) - from) / (to - from)) * length;
}

/** A few curves that have their own points, which a time chart's shared axis cannot hold. */
export function Curves({ x, y, series }: { x: Axis; y: Axis; series: readonly Series[] }) {
  const [ref, size] = useSize();
  const width = Math.max(1, size.width - margin.left - margin.right);
  const depth = height - margin.top - margin.bottom;
  const [across, up] = [scale(x, width), scale(y, depth)];
  const down = (value: number) => depth - up(value);
  const labelEvery = Math.ceil((leastLabelSpacing * (x.ticks.length - 1)) / width);

  return (
    <figure class="curves" ref={ref}>
      <svg role="img" aria-label={`${y.title} against ${x.title}`} width="100%" height={height}>
        <g transform={`translate(${margin.left} ${margin.top})`}>
          {x.ticks.map((tick, index) => (
            <g key={tick} class="tick" transform={`translate(${across(tick)} 0)`}>
              <line y2={depth} />
              <text y={depth + 18}>{index % labelEvery === 0 && x.label(tick)}</text>
            </g>
          ))}
          {y.ticks.map((tick) => (
            <g key={tick} class="tick level" transform={`translate(0 ${down(tick)})`}>
              <line x2={width} />
              <text x={-8}>{y.label(tick)}</text>
            </g>
          ))}
          <text x={width / 2} y={depth + 38}>
            {x.title}
          </text>
          <svg width={width} height={depth}>
            {series.map(({ title, look, points, dots }, index) => (
              <polyline key={index} class={look} points={dots ? "" : points.map(([a, b]) => `${across(a)},${down(b)}`).join(" ")}>
                <title>{title}</title>
              </polyline>
            ))}
          </svg>
          {series.flatMap(({ title, look, points, dots }) =>
            (dots ? points : []).map(([a, b], index) => (
              <circle key={`${title} ${index}`} class={look} cx={across(a)} cy={down(b)} r={look === "marked" ? 5.5 : 3.5}>
                <title>{`${title}: ${y.label(b)} at ${x.label(a)}`}</title>
              </circle>
            )),
          )}
        </g>
      </svg>
      <figcaption>
        {series
          .filter(({ look }) => look !== "faint")
          .map(({ title, look, dots }) => (
            <span key={look} class={`${look} ${dots ? "dots" : ""}`}>
              {title}
            </span>
          ))}
      </figcaption>
    </figure>
  );
}
