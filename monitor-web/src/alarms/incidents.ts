import { findKind, kindTitle } from "../api/catalog";
import { iso, path, withQuery } from "../api/client";
import type { Fault, Incident } from "../api/types";
import { healthOf } from "../live/health";
import { link, now } from "../live/link";
import { channelsByName } from "../live/store";
import { formatNumber, second } from "../ui/format";

export const startOf = (fault: Fault) => Date.parse(fault.started_at);

/** Null while it is open. */
export const endOf = (fault: Fault) => (fault.ended_at === null ? null : Date.parse(fault.ended_at));

/** Red first, and otherwise as they were. */
export const worstFirst = (incidents: Incident[]) =>
  [...incidents].sort((a, b) => Number(b.severity === "red") - Number(a.severity === "red"));

export const titleOf = ({ kind, kinds }: Incident) => [...new Set([kind, ...kinds])].map(kindTitle).join(", ");

/** The fault is open, and still being seen. Nobody knows whether it goes on while its node is away, or between turns. */
export function isGoingOn(fault: Fault): boolean {
  const channel = channelsByName.value.get(fault.channel);
  if (fault.ended_at !== null || !channel?.connected || link.value === "lost") return false;
  const isOfPicture = Boolean(findKind(fault.kind)?.metric);
  return isOfPicture ? !healthOf(channel).stale && !channel.resting && channel.behind_s === 0 : channel.state !== "unknown";
}

/** In media time, since a file can be sent faster than it plays. What is going on grows with the clock. */
export function durationOf(fault: Fault): number {
  const played = (fault.end_s - fault.start_s) * second;
  return isGoingOn(fault) ? Math.max(played, now.value - startOf(fault)) : played;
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
