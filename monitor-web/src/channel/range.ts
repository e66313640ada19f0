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
const longest = 31 * day;

export const parseSpan = (name: string | null) => spans.find((span) => span.name === name)?.ms ?? null;

function bounded(from: number, to: number): Interval {
  const half = Math.min(longest, Math.max(shortest, to - from)) / 2;
  const middle = (from + to) / 2;
  return { from: Math.round(middle - half), to: Math.round(middle + half) };
}

export function currentRange(): Range {
  const from = Date.parse(parameter("from") ?? "");
  const to = Date.parse(parameter("to") ?? "");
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
