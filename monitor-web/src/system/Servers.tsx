import { apiUrl, path, remove, send, type List } from "../api/client";
import type { Answer } from "../api/types";
import { useResource } from "../api/useResource";
import { Button } from "../ui/Button";
import { blank, formatBytes, plural, second } from "../ui/format";
import { ErrorNotice, Pending } from "../ui/Notice";
import { Card } from "../ui/Page";
import { StateBadge } from "../ui/StateBadge";
import { Table, type Column } from "../ui/Table";
import { useAction } from "../ui/useAction";
import { Age } from "./Age";

type Server = Answer<"ServerView">;

export function Servers() {
  const { data, error, reload } = useResource<List<Server>>(apiUrl("servers"), 3 * second);
  const action = useAction();
  const toggle = ({ name, draining }: Server) =>
    action.run(async () => {
      const url = apiUrl(path`servers/${name}/drain`);
      await (draining ? remove(url) : send("POST", url, {}));
      reload();
    });
  const drain: Column<Server> = {
    title: "Drain",
    look: "actions",
    cell: (server) =>
      (server.peers > 0 || server.draining) && (
        <Button
          label={server.draining ? "Resume" : "Drain"}
          needs="admin"
          disabled={action.busy}
          onClick={() => toggle(server)}
        />
      ),
  };
  return (
    <Card title="Servers">
      {data ? <ErrorNotice error={action.error ?? error} /> : <Pending error={error} />}
      {problemsOf(data?.items ?? []).map((problem) => (
        <ErrorNotice key={problem} error={new Error(problem)} />
      ))}
      {data && <Table columns={[...columns, drain]} rows={data.items} rowKey={({ name }) => name} />}
    </Card>
  );
}

function problemsOf(servers: Server[]): string[] {
  const refused = [...new Set(servers.flatMap((server) => server.refused))];
  const names = refused.slice(0, 10).join(", ") + (refused.length > 10 ? ", …" : "");
  return [
    refused.length > 0 && `No server has room for ${plural(refused.length, "channel")}: ${names}. Add a server.`,
    ...servers.map(({ name, storage_problem }) => storage_problem && `${name} cannot store results: ${storage_problem}`),
    ...servers.map(({ name, disk_warning }) => disk_warning && `${name}: ${disk_warning}`),
    ...servers.map(({ name, cluster_problem }) => cluster_problem && `${name}: ${cluster_problem}`),
  ].filter((problem) => typeof problem === "string");
}

function Share({ value, label, hint }: { value: number; label: string; hint?: string }) {
  return (
    <span class="load" title={hint}>
      <meter value={value} low={0.7} high={0.9} optimum={0} aria-label={label} />
      {Math.round(100 * value)}%
    </span>
  );
}

const megapixels = (pixels: number) => Math.round(pixels / 1e6);

const columns: Column<Server>[] = [
  {
    title: "Name",
    look: "wide",
    cell: ({ name, draining, channels }) => (
      <span class="load">
        <strong>{name}</strong>
        {draining && <StateBadge state="yellow" label={channels > 0 ? "Draining" : "Drained"} />}
      </span>
    ),
  },
  { title: "Channels", cell: ({ channels }) => channels },
  {
    title: "Capacity used",
    cell: ({ carried_pixels_per_s: carried, capacity_pixels_per_s: capacity }) =>
      capacity ? (
        <Share
          value={carried / capacity}
          label="Capacity used"
          hint={`${megapixels(carried)} of ${megapixels(capacity)} megapixels a second`}
        />
      ) : (
        blank
      ),
  },
  { title: "Analysis load", cell: ({ load }) => <Share value={load} label="Analysis load" /> },
  { title: "Workers", cell: ({ workers }) => workers },
  { title: "Vectors", cell: ({ simd }) => (Number(simd) ? `${simd} bits` : simd) },
  { title: "Memory", cell: ({ memory_bytes }) => formatBytes(memory_bytes) },
  { title: "Viewers", cell: ({ viewers }) => viewers },
  {
    title: "Database",
    cell: ({ database, storing }) => (
      <StateBadge state={storing ? "green" : "red"} label={storing ? database : `${database}: not storing`} />
    ),
  },
  { title: "Disk free", cell: ({ disk_free_bytes: free }) => (typeof free === "number" ? formatBytes(free) : blank) },
  { title: "Up for", cell: ({ started_at }) => <Age time={started_at} /> },
  { title: "Version", cell: ({ version }) => version },
];
