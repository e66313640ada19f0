import "./system.css";
import { apiUrl, path, type List } from "../api/client";
import type { Answer, Channel } from "../api/types";
import { useResource } from "../api/useResource";
import { healthOf } from "../live/health";
import { channels } from "../live/store";
import { DeleteButton } from "../ui/DeleteButton";
import { capitalise, second } from "../ui/format";
import { ErrorNotice, Pending } from "../ui/Notice";
import { Card, Page } from "../ui/Page";
import { StateBadge } from "../ui/StateBadge";
import { Table, type Column } from "../ui/Table";
import { AddNode } from "./AddNode";
import { Age } from "./Age";
import { Servers } from "./Servers";

type Node = Answer<"NodeView">;
type Refused = Answer<"RefusedNode">;

export function SystemPage() {
  const idle = channels.value.filter(({ connected }) => !connected);
  return (
    <Page title="System">
      <Servers />
      <RefusedNodes />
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

function RefusedNodes() {
  const refused = useResource<List<Refused>>(apiUrl("refused-nodes"), 3 * second).data?.items ?? [];
  if (refused.length === 0) return null;
  return (
    <Card title="Nodes that were refused" actions={<span class="muted">By this server, in the last 10 minutes</span>}>
      <Table columns={refusedColumns} rows={refused} rowKey={({ address, reason }) => `${address} ${reason}`} />
    </Card>
  );
}

const refusedColumns: Column<Refused>[] = [
  { title: "Reason", look: "wide", cell: ({ reason }) => capitalise(reason) },
  { title: "Address", cell: ({ address }) => address },
  { title: "Last attempt", cell: ({ last_at }) => <Age time={last_at} suffix=" ago" /> },
  { title: "Attempts", cell: ({ attempts }) => attempts },
];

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
  { title: "Address", cell: ({ address }) => address },
  { title: "Server", cell: ({ server }) => server },
  { title: "Version", cell: ({ version }) => version },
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
        consequence="Its history, alarms, evidence and settings are deleted for good, and it leaves every group and layout."
        url={apiUrl(path`channels/${name}`)}
      />
    ),
  },
];
