import { iso } from "../api/client";
import { parameter, setParameters } from "../app/router";
import { day, hour, minute, second } from "../ui/format";

export interface Interval {
  from: number;
  to: number;
}

/** Either the last so many milliseconds, moving with the clock, or a fixed interval. */
export type Range = { last: number } | Interval;

export const spans = [
  { name: "30s", ms: 30 * second },
  { name: "5m", ms: 5 * minute },
  { name: "1h", ms: hour },
  { name: "6h", ms: 6 * hour },
  { name: "24h", ms: day },
  { name: "7d", ms: 7 * day },
  { name: "30d", ms: 30 * day },
];

const shortest = 200;
export const longestRange = 31 * day;

export const parseSpan = (name: string | null) => spans.find((span) => span.name === name)?.ms ?? null;

/** A range that is too long keeps its end, and one that is too short its middle. */
function bounded(from: number, to: number): Interval {
  const margin = Math.max(0, shortest - (to - from)) / 2;
  return { from: Math.round(Math.max(from - margin, to - longestRange)), to: Math.round(to + margin) };
}

/** The address's `from` and `to`; NaN for one that is missing. */
export const askedInterval = (): Interval => ({
  from: Date.parse(parameter("from") ?? ""),
  to: Date.parse(parameter("to") ?? ""),
});

export const isCutShort = () => askedInterval().to - askedInterval().from > longestRange;

export function currentRange(): Range {
  const { from, to } = askedInterval();
  return from < to ? bounded(from, to) : { last: parseSpan(parameter("last")) ?? 30 * second };
}

export function showInterval(from: number, to: number): void {
  const interval = bounded(from, to);
  setParameters({ last: null, from: iso(interval.from), to: iso(interval.to) });
}

export function showLast(name: string): void {
  setParameters({ last: name, from: null, to: null });
}

export const intervalOf = (range: Range, now: number): Interval =>
  "last" in range ? { from: now - range.last, to: now } : range;
