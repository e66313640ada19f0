import "./alarms.css";
import { BellOff, CalendarRange, Check, CheckCheck, Download } from "lucide-preact";
import { useEffect, useState } from "preact/hooks";
import { catalog } from "../api/catalog";
import { apiUrl, iso, path, withQuery, type Query } from "../api/client";
import type { Incident } from "../api/types";
import { usePaged } from "../api/usePaged";
import { address, navigate, parameter, setParameters } from "../app/router";
import { askedInterval, parseSpan, showLast, spans } from "../channel/range";
import { now, serverNow } from "../live/link";
import { channels } from "../live/store";
import { Button } from "../ui/Button";
import { capitalise, day, formatDuration, formatTime, hour, plural, second } from "../ui/format";
import { Empty, ErrorNotice, Pending, Warning } from "../ui/Notice";
import { Page, Pager } from "../ui/Page";
import { byName, Select, type Option } from "../ui/Select";
import { Table, type Column } from "../ui/Table";
import { TimesDialog } from "../ui/TimesDialog";
import { AcknowledgeDialog, Acknowledgement } from "./Acknowledge";
import { courseColumns, linkColumn } from "./columns";
import { titleOf } from "./incidents";
import { useAlarmChanges } from "./useAlarmChanges";

const filterNames = ["channel", "kind", "severity", "open", "acknowledged", "from", "to"];

export function AlarmsPage() {
  const span = parseSpan(parameter("last"));
  const filter: Query = Object.fromEntries(filterNames.map((name) => [name, parameter(name)]));
  const since = (time: number) => ({ from: span === null || filter.from ? null : iso(time - span) });

  const page = usePaged<Incident>("incidents", { ...filter, limit: 50 }, span === null ? undefined : 10 * second, () =>
    since(serverNow()),
  );
  const { reload } = page;
  useEffect(reload, [reload, span]);
  const [remark, setRemark] = useState<string>();
  const onAcknowledged = (said?: string) => {
    setRemark(said);
    reload();
  };
  useAlarmChanges(reload);
  const [asked, setAsked] = useState<{ incidents: Incident[]; subject: string }>();
  const incidents = page.data?.items ?? [];
  const waiting = incidents.filter((incident) => !incident.acknowledgement);

  const acknowledgement: Column<Incident> = {
    title: "Acknowledgement",
    look: "actions",
    cell: (incident) =>
      incident.acknowledgement ? (
        <Acknowledgement {...incident.acknowledgement} />
      ) : (
        <Button
          label="Acknowledge"
          needs="engineer"
          icon={Check}
          onClick={() => setAsked({ incidents: [incident], subject: `${titleOf(incident)} on ${incident.channel}` })}
        />
      ),
  };

  return (
    <Page
      title="Alarms"
      actions={
        <>
          <Button
            label="Acknowledge page"
            needs="engineer"
            icon={CheckCheck}
            disabled={waiting.length === 0}
            onClick={() => setAsked({ incidents: waiting, subject: plural(waiting.length, "incident") })}
          />
          <Button label="Export CSV" icon={Download} href={withQuery(apiUrl("alarms.csv", filter), since(now.value))} download />
        </>
      }
    >
      <Filters />
      {remark && <Warning>{remark}</Warning>}
      {page.data ? <ErrorNotice error={page.error} /> : <Pending error={page.error} />}
      {page.data?.items.length === 0 && (
        <Empty icon={BellOff} title={address.value.search ? "No alarm fits these filters" : "No alarms so far"} />
      )}
      {incidents.length > 0 && <Table columns={[...columns, acknowledgement]} rows={incidents} rowKey={({ id }) => id} />}
      <Pager page={page} />
      {asked && <AcknowledgeDialog {...asked} onDone={onAcknowledged} onClose={() => setAsked(undefined)} />}
    </Page>
  );
}

const columns: Column<Incident>[] = [
  linkColumn<Incident>(
    (incident) => incident.lead_alarm,
    (incident) => titleOf(incident) + (incident.alarm_count > incident.kinds.length ? ` (${incident.alarm_count} alarms)` : ""),
  ),
  { title: "Channel", cell: ({ channel }) => <a href={path`/channels/${channel}`}>{channel}</a> },
  ...courseColumns,
  { title: "Likely origin", cell: ({ origin }) => capitalise(origin) },
];

function Filters() {
  const select = (name: string, label: string, any: string, options: Option[]) => (
    <Select
      label={label}
      any={any}
      value={parameter(name)}
      options={options}
      onChange={(value) => setParameters({ [name]: value })}
    />
  );
  const kinds = catalog.value.kinds.map(({ name, title }): Option => [name, title]);
  const periods = spans.filter(({ ms }) => ms >= hour).map(({ name, ms }): Option => [name, `Last ${formatDuration(ms)}`]);
  const [picking, setPicking] = useState(false);
  const { from, to } = askedInterval();
  const chosen = [from && `From ${formatTime(from)}`, to && `to ${formatTime(to)}`].filter(Boolean).join(" ");
  return (
    <div class="toolbar" role="search">
      {select("channel", "Channel", "All channels", byName(channels.value))}
      {select("kind", "Kind", "All kinds", kinds)}
      {select("severity", "Severity", "Red and yellow", [
        ["red", "Red"],
        ["yellow", "Yellow"],
      ])}
      {select("open", "Status", "Open and ended", [
        ["true", "Open"],
        ["false", "Ended"],
      ])}
      {select("acknowledged", "Acknowledged", "Acknowledged or not", [
        ["false", "Not acknowledged"],
        ["true", "Acknowledged"],
      ])}
      <Select
        label="Period"
        any="Any time"
        value={chosen ? "Chosen times" : parameter("last")}
        options={periods}
        onChange={showLast}
      />
      <Button label="From and to" icon={CalendarRange} pressed={chosen !== ""} onClick={() => setPicking(true)} />
      {chosen && <time class="muted">{chosen}</time>}
      {picking && (
        <TimesDialog
          initial={{ from: from || (to || serverNow()) - day, to: to || serverNow() }}
          onChoose={(from, to) => setParameters({ last: null, from: iso(from), to: iso(to) })}
          onClose={() => setPicking(false)}
        />
      )}
      {address.value.search && <Button label="Clear filters" tone="quiet" onClick={() => navigate("/alarms")} />}
    </div>
  );
}
