import { ChartLine, Check, Tv } from "lucide-preact";
import { useState } from "preact/hooks";
import { findKind, findMetric, kindTitle } from "../api/catalog";
import { apiUrl, iso, path, type List } from "../api/client";
import type { Alarm } from "../api/types";
import { useResource } from "../api/useResource";
import { channels } from "../live/store";
import { Button } from "../ui/Button";
import { capitalise, formatExactTime, formatNumber } from "../ui/format";
import { Pending } from "../ui/Notice";
import { Card, Facts, Page } from "../ui/Page";
import { StateBadge } from "../ui/StateBadge";
import { AcknowledgeDialog, Acknowledgement } from "./Acknowledge";
import { AlarmChart } from "./AlarmChart";
import { Duration } from "./AlarmsPage";
import { Evidence } from "./Evidence";
import { alarmHref, chartHref, formatAlarmValue, toIncidents, type Incident } from "./incidents";
import { useAlarmChanges } from "./useAlarmChanges";

export function AlarmPage({ id }: { id: string }) {
  const { data: stored, error, reload } = useResource<Alarm>(apiUrl(path`alarms/${id}`));
  // A tile shows an alarm a moment before it is stored.
  const alarm = stored ?? channels.value.flatMap(({ alarms }) => alarms).find((open) => open.id === id);
  useAlarmChanges(reload);
  const range = alarm && {
    channel: alarm.channel,
    from: alarm.started_at,
    to: alarm.ended_at && iso(Date.parse(alarm.ended_at) + 1),
  };
  const neighbours = useResource<List<Alarm>>(range ? apiUrl("alarms", { ...range, limit: 50 }) : null).data?.items ?? [];
  const incident = alarm && toIncidents([alarm, ...neighbours.filter((other) => other.id !== alarm.id)])[0];

  return alarm && incident ? (
    <AlarmDetails alarm={alarm} incident={incident} onChanged={reload} />
  ) : (
    <Page title="Alarm">
      <Pending error={error} />
    </Page>
  );
}

function AlarmDetails({ alarm, incident, onChanged }: { alarm: Alarm; incident: Incident; onChanged: () => void }) {
  const [asking, setAsking] = useState(false);
  const title = `${kindTitle(alarm.kind)} on ${alarm.channel}`;
  const metric = findMetric(findKind(alarm.kind)?.metric);
  const others = incident.alarms.filter((other) => other !== alarm);
  const alone = toIncidents([alarm])[0] ?? incident;

  return (
    <Page
      title={title}
      status={<StateBadge state={alarm.severity} />}
      actions={
        <>
          <Button label="Live" icon={Tv} href={path`/channels/${alarm.channel}`} />
          <Button label="All charts" icon={ChartLine} href={chartHref(incident)} />
          {!alarm.acknowledgement && (
            <Button label="Acknowledge" needs="engineer" icon={Check} tone="primary" onClick={() => setAsking(true)} />
          )}
        </>
      }
    >
      {alarm.kind !== "transport" && <Evidence alarm={alarm} />}
      <div class="halves">
        <Card title="Details">
          <Facts
            facts={{
              Started: formatExactTime(alarm.started_at),
              Ended: alarm.ended_at && formatExactTime(alarm.ended_at),
              Duration: <Duration incident={alone} />,
              "Worst value": formatAlarmValue(alarm, alarm.value),
              Threshold: formatAlarmValue(alarm, alarm.threshold),
              Frames: `${formatNumber(alarm.first_frame)} to ${formatNumber(alarm.last_frame)}`,
              "Likely origin": capitalise(alarm.origin),
            }}
          />
          {metric && <p class="muted">{metric.description}</p>}
          {alarm.kind === "transport" && (
            <p class="muted">
              Errors in a second that can cost picture or sound. <a href={chartHref(incident)}>The timeline</a> tells which they
              were.
            </p>
          )}
          {others.length > 0 && (
            <p class="toolbar">
              Also seen as:
              {others.map((other) => (
                <a key={other.id} href={alarmHref(other)}>
                  {kindTitle(other.kind)}
                </a>
              ))}
            </p>
          )}
          {alarm.acknowledgement && <Acknowledgement {...alarm.acknowledgement} />}
        </Card>
        {metric && <AlarmChart incident={alone} metric={metric} />}
      </div>
      {asking && (
        <AcknowledgeDialog alarms={incident.alarms} subject={title} onDone={onChanged} onClose={() => setAsking(false)} />
      )}
    </Page>
  );
}
