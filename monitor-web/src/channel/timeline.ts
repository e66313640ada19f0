import type { State } from "../api/types";
import { serverNow } from "../live/link";
import type { LiveFrame } from "../live/messages";
import { intervalOf, type Interval, type Range } from "./range";
import type { TimeAccount } from "./timeAccount";

type Values = (number | null)[];

export interface History {
  step_ms: number;
  t: number[];
  frame: number[] | null;
  state: State[];
  series: Partial<Record<string, { min?: Values | null; mean: Values; max?: Values | null }>>;
  time?: TimeAccount | null;
}

/** A bucket has the colour of its worst moment, and one that was not measured is worse than one that was good. */
const risingConcern: readonly State[] = ["green", "unknown", "yellow", "red"];

const worse = (a: State, b: State) => (risingConcern.indexOf(b) > risingConcern.indexOf(a) ? b : a);

/** Frames further apart than this have unmeasured time between them. */
const mostJitterMs = 2000;

/** One frame, or a bucket of them. The arrays follow the timeline's metrics, with NaN for a blank. */
export interface Point {
  time: number;
  frame: number | null;
  state: State;
  count: number;
  min: Float32Array;
  mean: Float32Array;
  max: Float32Array;
}

/** A chart's data: stored history with live frames folded in. It changes at frame rate, so it is not component state. */
export class Timeline {
  /** The width of a bucket; 0 when each point is one frame. */
  readonly stepMs: number;
  readonly points: Point[] = [];
  /** As it stood when the range was loaded. */
  readonly time: History["time"];
  private newestFrame: Point | undefined;
  private readonly listeners = new Set<() => void>();

  constructor(
    readonly range: Range,
    readonly metrics: readonly string[],
    private readonly frameMs: number,
    history: History,
    leastStepMs: number,
  ) {
    this.stepMs = history.step_ms || leastStepMs;
    this.time = history.time;
    this.fill(history);
  }

  /** Ends at the newest frame if a node's clock runs ahead of the server's. */
  get interval(): Interval {
    return intervalOf(this.range, Math.max(serverNow(), this.points.at(-1)?.time ?? 0));
  }

  /** How long a point lasts. */
  get pointMs(): number {
    return Math.max(this.stepMs, this.frameMs);
  }

  /** Whether something is missing between two neighbours. A line must not bridge that. */
  hasGap(before: Point, after: Point): boolean {
    const apart = after.time - before.time;
    if (before.frame === null || after.frame === null) return apart > 1.5 * this.stepMs + 2 * this.frameMs;
    return after.frame !== before.frame + 1 || apart > 1000 + this.frameMs;
  }

  /** Joins neighbouring points that have the same value. */
  runs<T>(valueOf: (point: Point) => T): (Interval & { value: T })[] {
    const runs: (Interval & { value: T })[] = [];
    this.points.forEach((point, index) => {
      const before = this.points[index - 1];
      const value = valueOf(point);
      const run = before && !this.hasGap(before, point) ? runs.at(-1) : undefined;
      if (run) run.to = point.time;
      if (run && run.value === value) run.to += this.pointMs;
      else runs.push({ from: point.time, to: point.time + this.pointMs, value });
    });
    return runs;
  }

  addFrame({ time, number, state, value }: LiveFrame): void {
    const values = Float32Array.from(this.metrics, value);
    this.add({ time, frame: number, state, count: 1, min: values, mean: values, max: values });
  }

  /** Takes stored frames or buckets. */
  fill(history: History): void {
    for (const point of this.read(history)) this.add(point);
  }

  subscribe(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  /** Forgets what has scrolled out of view, and tells the charts to draw. */
  advance(): void {
    const oldest = this.interval.from - 2 * this.pointMs;
    const kept = this.points.findIndex(({ time }) => time >= oldest);
    this.points.splice(0, kept < 0 ? this.points.length : kept);
    this.listeners.forEach((listener) => listener());
  }

  private read({ t, frame, state, series }: History): Point[] {
    return t.map((time, index) => {
      const pick = (part: "min" | "mean" | "max") =>
        Float32Array.from(this.metrics, (name) => (series[name]?.[part] ?? series[name]?.mean)?.[index] ?? NaN);
      const mean = pick("mean");
      const single = frame !== null;
      return {
        time,
        frame: frame?.[index] ?? null,
        state: state[index] ?? "unknown",
        count: single ? 1 : this.stepMs / this.frameMs,
        min: single ? mean : pick("min"),
        mean,
        max: single ? mean : pick("max"),
      };
    });
  }

  /** Single frames that are put in buckets must not hide the time that is missing between them. */
  private markBreak(point: Point): Point {
    const last = this.newestFrame;
    if (this.stepMs === 0 || point.frame === null || (last && point.time <= last.time)) return point;
    this.newestFrame = point;
    if (!last || point.time - last.time <= mostJitterMs + this.frameMs) return point;
    const bucket = this.points.findLast(({ time }) => time <= last.time);
    if (bucket) bucket.state = worse(bucket.state, "unknown");
    return { ...point, state: worse(point.state, "unknown") };
  }

  private add(added: Point): void {
    const point = this.markBreak(added);
    const index = this.points.findLastIndex(({ time }) => time <= point.time);
    const before = this.points[index];
    if (this.stepMs === 0) {
      // The socket and the history round times differently, so a frame is known by its number.
      const known = [before, this.points[index + 1]].some(
        (other) => other?.frame === point.frame && Math.abs(other.time - point.time) < this.frameMs,
      );
      if (!known) this.points.splice(index + 1, 0, point);
    } else if (point.frame === null) {
      this.points.splice(index + 1, 0, point);
    } else if (before && point.time < before.time + this.stepMs) {
      this.points[index] = merge(before, point);
    } else {
      const time = point.time - ((point.time - (before?.time ?? 0)) % this.stepMs);
      this.points.splice(index + 1, 0, { ...point, time, frame: null });
    }
  }
}

function merge(bucket: Point, point: Point): Point {
  const count = bucket.count + point.count;
  const combine = (part: "min" | "mean" | "max", both: (a: number, b: number) => number) =>
    bucket[part].map((a, index) => {
      const b = point[part][index] ?? NaN;
      if (Number.isNaN(a)) return b;
      return Number.isNaN(b) ? a : both(a, b);
    });
  return {
    ...bucket,
    count,
    state: worse(bucket.state, point.state),
    min: combine("min", Math.min),
    mean: combine("mean", (a, b) => a + ((b - a) * point.count) / count),
    max: combine("max", Math.max),
  };
}
