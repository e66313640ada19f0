import "./system.css";
import { apiUrl, path, type List } from "../api/client";
import type { Channel } from "../api/types";
import { useResource } from "../api/useResource";
import { healthOf } from "../live/health";
import { now } from "../live/link";
import { channels } from "../live/store";
import { DeleteButton } from "../ui/DeleteButton";
import { blank, formatBytes, formatDuration, second } from "../ui/format";
import { ErrorNotice, Pending } from "../ui/Notice";
import { Card, Page } from "../ui/Page";
import { StateBadge } from "../ui/StateBadge";
import { Table, type Column } from "../ui/Table";
import { AddNode } from "./AddNode";

interface Server {
  name: string;
  version: string;
  started_at: string;
  database: string;
  storing: boolean;
  simd: string;
  workers: number;
  load: number;
  memory_bytes: number;
  channels: number;
  viewers: number;
}

interface Node {
  name: string;
  address: string | null;
  version: string | null;
  connected: boolean;
  last_seen_at: string | null;
  server: string | null;
  channels: string[];
}

export function SystemPage() {
  const idle = channels.value.filter(({ connected }) => !connected);
  return (
    <Page title="System">
      <Inventory title="Servers" route="servers" columns={serverColumns} />
      <Inventory title="Nodes" route="nodes" columns={nodeColumns} />
      {idle.length > 0 && (
        <Card title="Channels that no node is sending">
          <Table columns={idleColumns} rows={idle} rowKey={({ id }) => id} />
        </Card>
      )}
      <Card title="Add a node">
        <AddNode />
      </Card>
    </Page>
  );
}

function Inventory<Row extends { name: string }>({
  title,
  route,
  columns,
}: {
  title: string;
  route: string;
  columns: Column<Row>[];
}) {
  const { data, error } = useResource<List<Row>>(apiUrl(route), 3 * second);
  return (
    <Card title={title}>
      {data ? <ErrorNotice error={error} /> : <Pending error={error} />}
      {data?.items.length === 0 && <p class="muted">None so far.</p>}
      {data && data.items.length > 0 && <Table columns={columns} rows={data.items} rowKey={({ name }) => name} />}
    </Card>
  );
}

function Age({ time, suffix = "" }: { time: string | null; suffix?: string }) {
  return <>{time ? formatDuration(now.value - Date.parse(time)) + suffix : blank}</>;
}

const channelLink = (name: string) => (
  <a key={name} href={path`/channels/${name}`}>
    {name}
  </a>
);

const serverColumns: Column<Server>[] = [
  { title: "Name", look: "wide", cell: ({ name }) => <strong>{name}</strong> },
  {
    title: "Analysis load",
    cell: ({ load }) => (
      <span class="load">
        <meter value={load} low={0.7} high={0.9} optimum={0} aria-label="Analysis load" />
        {Math.round(100 * load)}%
      </span>
    ),
  },
  { title: "Workers", cell: ({ workers }) => workers },
  { title: "Vectors", cell: ({ simd }) => (Number(simd) ? `${simd} bits` : simd) },
  { title: "Memory", cell: ({ memory_bytes }) => formatBytes(memory_bytes) },
  { title: "Channels", cell: ({ channels }) => channels },
  { title: "Viewers", cell: ({ viewers }) => viewers },
  {
    title: "Database",
    cell: ({ database, storing }) => (
      <StateBadge state={storing ? "green" : "red"} label={storing ? database : `${database}: not storing`} />
    ),
  },
  { title: "Up for", cell: ({ started_at }) => <Age time={started_at} /> },
  { title: "Version", cell: ({ version }) => version },
];

const nodeColumns: Column<Node>[] = [
  { title: "Name", look: "wide", cell: ({ name }) => <strong>{name}</strong> },
  {
    title: "Link",
    cell: ({ connected }) => <StateBadge state={connected ? "green" : "unknown"} label={connected ? "Connected" : "Away"} />,
  },
  { title: "Last seen", cell: ({ connected, last_seen_at }) => (connected ? "Now" : <Age time={last_seen_at} suffix=" ago" />) },
  { title: "Address", cell: ({ address }) => address ?? blank },
  { title: "Server", cell: ({ server }) => server ?? blank },
  { title: "Version", cell: ({ version }) => version ?? blank },
  { title: "Channels", cell: ({ channels }) => <div class="toolbar names">{channels.map(channelLink)}</div> },
];

const idleColumns: Column<Channel>[] = [
  { title: "Name", look: "wide", cell: ({ name }) => channelLink(name) },
  { title: "Reason", cell: (channel) => healthOf(channel).reason },
  { title: "Last frame", cell: ({ last_frame_at }) => <Age time={last_frame_at} suffix=" ago" /> },
  {
    title: "Delete",
    look: "actions",
    cell: ({ name }) => (
      <DeleteButton
        needs="admin"
        what={`channel ${name}`}
        consequence="Its history, alarms and evidence are deleted for good."
        url={apiUrl(path`channels/${name}`)}
      />
    ),
  },
];
