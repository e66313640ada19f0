import { findKind, kindTitle } from "../api/catalog";
import { iso, path, withQuery } from "../api/client";
import type { Fault, Incident } from "../api/types";
import { now } from "../live/link";
import { formatNumber, second } from "../ui/format";

export const startOf = (fault: Fault) => Date.parse(fault.started_at);

/** Null while it is open. */
export const endOf = (fault: Fault) => (fault.ended_at === null ? null : Date.parse(fault.ended_at));

/** Red first, and otherwise as they were. */
export const worstFirst = (incidents: Incident[]) =>
  [...incidents].sort((a, b) => Number(b.severity === "red") - Number(a.severity === "red"));

export const titleOf = ({ kind, kinds }: Incident) => [...new Set([kind, ...kinds])].map(kindTitle).join(", ");

/** In media time, since a file can be sent faster than it plays. What is open goes on with the clock. */
export function durationOf(fault: Fault): number {
  const played = (fault.end_s - fault.start_s) * second;
  return fault.ended_at === null ? Math.max(played, now.value - startOf(fault)) : played;
}

export function formatAlarmValue(fault: Fault, value: number | null): string {
  return `${formatNumber(value)} ${findKind(fault.kind)?.unit ?? ""}`.trim();
}

export const alarmHref = (id: string) => path`/alarms/${id}`;

/** The channel's charts around the fault. */
export function chartHref(fault: Fault): string {
  const [start, end] = [startOf(fault), endOf(fault) ?? now.value];
  const margin = Math.max(5 * second, (end - start) / 5);
  return withQuery(path`/channels/${fault.channel}`, {
    from: iso(start - margin),
    to: iso(end + margin),
    focus: findKind(fault.kind)?.metric,
  });
}
