import "./system.css";
import { apiUrl, path, type List } from "../api/client";
import type { Channel } from "../api/types";
import { useResource } from "../api/useResource";
import { healthOf } from "../live/health";
import { channels } from "../live/store";
import { DeleteButton } from "../ui/DeleteButton";
import { blank, second } from "../ui/format";
import { ErrorNotice, Pending } from "../ui/Notice";
import { Card, Page } from "../ui/Page";
import { StateBadge } from "../ui/StateBadge";
import { Table, type Column } from "../ui/Table";
import { AddNode } from "./AddNode";
import { Age } from "./Age";
import { Servers } from "./Servers";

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
      <Servers />
      <Nodes />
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

function Nodes() {
  const { data, error } = useResource<List<Node>>(apiUrl("nodes"), 3 * second);
  return (
    <Card title="Nodes">
      {data ? <ErrorNotice error={error} /> : <Pending error={error} />}
      {data?.items.length === 0 && <p class="muted">None so far.</p>}
      {data && data.items.length > 0 && <Table columns={nodeColumns} rows={data.items} rowKey={({ name }) => name} />}
    </Card>
  );
}

const channelLink = (name: string) => (
  <a key={name} href={path`/channels/${name}`}>
    {name}
  </a>
);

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
