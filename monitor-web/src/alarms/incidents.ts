import { catalog, findKind, kindTitle } from "../api/catalog";
import { iso, path, withQuery } from "../api/client";
import type { Alarm } from "../api/types";
import { now } from "../live/link";
import { formatNumber, second } from "../ui/format";

/** Alarms that describe one event. `lead` is the worst of them. */
export interface Incident {
  lead: Alarm;
  alarms: Alarm[];
  start: number;
  /** Null while any of its alarms is open. */
  end: number | null;
}

const startOf = (alarm: Alarm) => Date.parse(alarm.started_at);
const endOf = (alarm: Alarm) => (alarm.ended_at === null ? Infinity : Date.parse(alarm.ended_at));
const causeOf = (alarm: Alarm) => findKind(alarm.kind)?.cause ?? alarm.kind;
/** Red comes first and then the catalogue's order, so that an incident has the same title in every list. */
const rank = (alarm: Alarm) =>
  (alarm.severity === "red" ? 1000 : 0) - catalog.value.kinds.findIndex(({ name }) => name === alarm.kind);

const sameEvent = (a: Alarm, b: Alarm) =>
  a.channel === b.channel && causeOf(a) === causeOf(b) && startOf(a) <= endOf(b) && startOf(b) <= endOf(a);

/** Merges alarms of one channel and cause that overlap in time, and keeps the order. */
export function toIncidents(alarms: readonly Alarm[]): Incident[] {
  const groups: Alarm[][] = [];
  for (const alarm of alarms) {
    const group = groups.find((members) => members.some((member) => sameEvent(member, alarm)));
    if (group) group.push(alarm);
    else groups.push([alarm]);
  }
  return groups.map((members) => {
    const end = Math.max(...members.map(endOf));
    return {
      lead: members.reduce((worst, alarm) => (rank(alarm) > rank(worst) ? alarm : worst)),
      alarms: members,
      start: Math.min(...members.map(startOf)),
      end: end === Infinity ? null : end,
    };
  });
}

export const worstFirst = (incidents: Incident[]) => [...incidents].sort((a, b) => rank(b.lead) - rank(a.lead));

export const titleOf = ({ lead, alarms }: Incident) =>
  [...new Set([lead, ...alarms].map((alarm) => kindTitle(alarm.kind)))].join(", ");

export const durationOf = ({ start, end }: Incident) => (end ?? now.value) - start;

export function formatAlarmValue(alarm: Alarm, value: number | null): string {
  return `${formatNumber(value)} ${findKind(alarm.kind)?.unit ?? ""}`.trim();
}

export const alarmHref = (alarm: Alarm) => path`/alarms/${alarm.id}`;

/** The channel's charts around the incident. */
export function chartHref(incident: Incident): string {
  const margin = Math.max(5 * second, durationOf(incident) / 5);
  return withQuery(path`/channels/${incident.lead.channel}`, {
    from: iso(incident.start - margin),
    to: iso(incident.start + durationOf(incident) + margin),
    focus: findKind(incident.lead.kind)?.metric,
  });
}
