import { ChartLine, Check, Tv } from "lucide-preact";
import { useState } from "preact/hooks";
import { findKind, findMetric, kindTitle } from "../api/catalog";
import { apiUrl, path } from "../api/client";
import type { Alarm, Incident } from "../api/types";
import { useResource } from "../api/useResource";
import { channels } from "../live/store";
import { TransportErrors } from "../transport/TransportErrors";
import { Button } from "../ui/Button";
import { capitalise, formatExactDuration, formatExactTime, formatNumber, second } from "../ui/format";
import { Pending } from "../ui/Notice";
import { Card, Facts, Page } from "../ui/Page";
import { StateBadge } from "../ui/StateBadge";
import { AcknowledgeDialog, Acknowledgement } from "./Acknowledge";
import { AlarmChart } from "./AlarmChart";
import { Duration } from "./columns";
import { Evidence } from "./Evidence";
import { chartHref, formatAlarmValue } from "./incidents";
import { IncidentAlarms } from "./IncidentAlarms";
import { useAlarmChanges } from "./useAlarmChanges";

export function AlarmPage({ id }: { id: string }) {
  const { data: stored, error, reload } = useResource<Alarm>(apiUrl(path`alarms/${id}`));
  // A tile shows an alarm a moment before it is stored.
  const alarm = stored ?? channels.value.flatMap(({ alarms }) => alarms).find((open) => open.id === id);
  useAlarmChanges(reload);

  return alarm ? (
    <AlarmDetails alarm={alarm} onChanged={reload} />
  ) : (
    <Page title="Alarm">
      <Pending error={error} />
    </Page>
  );
}

function useIncident({ incident: id }: Alarm) {
  const { data, reload } = useResource<Incident>(id && apiUrl(path`incidents/${id}`));
  useAlarmChanges(reload);
  const open = channels.value.flatMap(({ incidents }) => incidents).find((incident) => incident.id === id);
  return { incident: open ?? (data?.id === id ? data : undefined), reload };
}

function AlarmDetails({ alarm, onChanged }: { alarm: Alarm; onChanged: () => void }) {
  const [asked, setAsked] = useState<Incident>();
  const { incident, reload } = useIncident(alarm);
  const title = `${kindTitle(alarm.kind)} on ${alarm.channel}`;
  const metric = findMetric(findKind(alarm.kind)?.metric);
  const acknowledgement = (incident ?? alarm).acknowledgement;
  const charts = chartHref(incident ?? alarm);
  const acknowledged = () => {
    onChanged();
    reload();
  };

  return (
    <Page
      title={title}
      status={<StateBadge state={alarm.severity} />}
      actions={
        <>
          <Button label="Live" icon={Tv} href={path`/channels/${alarm.channel}`} />
          <Button label="All charts" icon={ChartLine} href={charts} />
          {incident && !acknowledgement && (
            <Button label="Acknowledge" needs="engineer" icon={Check} tone="primary" onClick={() => setAsked(incident)} />
          )}
        </>
      }
    >
      {alarm.kind === "transport" ? <TransportErrors alarm={alarm} /> : <Evidence alarm={alarm} />}
      <div class="halves">
        <Card title="Details">
          <Facts
            facts={{
              Started: formatExactTime(alarm.started_at),
              Ended: alarm.ended_at && formatExactTime(alarm.ended_at),
              Duration: <Duration fault={alarm} />,
              "Raised after": alarm.raised_s === null ? null : formatExactDuration((alarm.raised_s - alarm.start_s) * second),
              "Worst value": formatAlarmValue(alarm, alarm.value),
              Threshold: formatAlarmValue(alarm, alarm.threshold),
              Frames: `${formatNumber(alarm.first_frame)} to ${formatNumber(alarm.last_frame)}`,
              "Likely origin": capitalise(alarm.origin),
            }}
          />
          {metric && <p class="muted">{metric.description}</p>}
          {alarm.kind === "transport" && (
            <p class="muted">
              Errors in a second that can cost picture or sound. <a href={charts}>The timeline</a> tells when each came.
            </p>
          )}
          {acknowledgement && <Acknowledgement {...acknowledgement} />}
        </Card>
        {metric && <AlarmChart alarm={alarm} metric={metric} />}
      </div>
      {incident && <IncidentAlarms incident={incident} shown={alarm} />}
      {asked && (
        <AcknowledgeDialog incidents={[asked]} subject={title} onDone={acknowledged} onClose={() => setAsked(undefined)} />
      )}
    </Page>
  );
}
