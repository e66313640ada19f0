import { kindTitle } from "../api/catalog";
import { path } from "../api/client";
import type { Alarm, Incident } from "../api/types";
import { usePaged } from "../api/usePaged";
import { Card, Pager } from "../ui/Page";
import { Table } from "../ui/Table";
import { courseColumns, linkColumn } from "./columns";
import { useAlarmChanges } from "./useAlarmChanges";

/** The alarms of an incident that has more than one. */
export function IncidentAlarms({ incident, shown }: { incident: Incident; shown: Alarm }) {
  const page = usePaged<Alarm>(path`incidents/${incident.id}/alarms`, { limit: 20 });
  useAlarmChanges(page.reload);
  if (!page.data || (page.data.items.length < 2 && incident.alarm_count < 2)) return null;
  const title = (alarm: Alarm) => kindTitle(alarm.kind) + (alarm.id === shown.id ? " (shown)" : "");
  return (
    <Card title="Alarms of this incident">
      <Table<Alarm>
        columns={[linkColumn(({ id }) => id, title), ...courseColumns]}
        rows={page.data.items}
        rowKey={({ id }) => id}
      />
      <Pager page={page} />
    </Card>
  );
}
