import "./transport.css";
import { endOf, startOf } from "../alarms/incidents";
import { apiUrl, iso, path, type List } from "../api/client";
import type { Alarm } from "../api/types";
import { useResource } from "../api/useResource";
import { now, serverNow } from "../live/link";
import { formatNumber, minute, second } from "../ui/format";
import { Pending } from "../ui/Notice";
import { Card } from "../ui/Page";
import { Table, type Column } from "../ui/Table";
import { totalErrors, type ErrorTotal } from "./errors";
import type { StoredStretch } from "./transport";

/** Keeps out the stretches that only touch the alarm's ends. */
const insetMs = 10;

const columns: Column<ErrorTotal>[] = [
  { title: "Error", cell: ({ title }) => <strong>{title}</strong> },
  { title: "Count", cell: ({ count }) => formatNumber(count) },
  { title: "PIDs", look: "wide", cell: (total) => <Pids {...total} /> },
];

/** A transport alarm's evidence: which errors there were, and on which PIDs. */
export function TransportErrors({ alarm }: { alarm: Alarm }) {
  const [from, end] = [startOf(alarm) + insetMs, endOf(alarm)];
  const { data, error } = useResource<List<StoredStretch>>(
    apiUrl(path`channels/${alarm.channel}/transport/history`, { from: iso(from), points: 1 }),
    end === null || now.value - end < minute ? 3 * second : undefined,
    () => ({ to: iso(Math.max(from, (end ?? serverNow()) - insetMs)) }),
  );
  const totals = totalErrors(data?.items ?? []);
  return (
    <Card title="Transport errors">
      {!data ? (
        <Pending error={error} />
      ) : totals.length === 0 ? (
        <p class="muted">{end === null ? "The counts are not stored yet." : "The counts for this time are not kept."}</p>
      ) : (
        <Table columns={columns} rows={totals} rowKey={({ title }) => title} />
      )}
    </Card>
  );
}

function Pids({ count, pids }: ErrorTotal) {
  const rest = count - pids.reduce((sum, pid) => sum + pid.count, 0);
  return (
    <ul class="pids">
      {pids.map(({ pid, content, count }) => (
        <li key={pid}>
          <strong>PID {pid}</strong> {content} <span class="muted">{formatNumber(count)}</span>
        </li>
      ))}
      {rest > 0 && <li class="muted">{formatNumber(rest)} on the PAT or CAT, or with no known PID</li>}
    </ul>
  );
}
