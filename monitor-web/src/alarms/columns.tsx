import type { Fault, Severity } from "../api/types";
import { formatDuration, formatExactDuration, formatTime } from "../ui/format";
import { StateBadge } from "../ui/StateBadge";
import type { Column } from "../ui/Table";
import { alarmHref, durationOf, formatAlarmValue } from "./incidents";

export function Duration({ fault }: { fault: Fault }) {
  const duration = durationOf(fault);
  return fault.ended_at === null ? <strong>Open, {formatDuration(duration)}</strong> : <>{formatExactDuration(duration)}</>;
}

/** Leads to an alarm's evidence. */
export const linkColumn = <Row extends { severity: Severity }>(
  alarmId: (row: Row) => string,
  title: (row: Row) => string,
): Column<Row> => ({
  title: "Alarm",
  look: "wide",
  cell: (row) => (
    <a class="alarm-link" href={alarmHref(alarmId(row))}>
      <StateBadge state={row.severity} />
      <strong>{title(row)}</strong>
    </a>
  ),
});

export const courseColumns: Column<Fault>[] = [
  { title: "Started", cell: (fault) => <time>{formatTime(fault.started_at)}</time> },
  { title: "Duration", cell: (fault) => <Duration fault={fault} /> },
  {
    title: "Value / threshold",
    cell: (fault) => (
      <>
        {formatAlarmValue(fault, fault.value)} <span class="muted">/ {formatAlarmValue(fault, fault.threshold)}</span>
      </>
    ),
  },
];
