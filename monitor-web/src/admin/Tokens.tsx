import { Ban, KeySquare, Plus } from "lucide-preact";
import { useState } from "preact/hooks";
import type { Role } from "../access/session";
import { apiUrl, iso, path, remove, send, type List } from "../api/client";
import type { Answer, Narrowed } from "../api/types";
import { useResource } from "../api/useResource";
import { serverNow } from "../live/link";
import { Button } from "../ui/Button";
import { Command } from "../ui/Command";
import { Dialog } from "../ui/Dialog";
import { capitalise, day, formatTime, plural } from "../ui/format";
import { Empty, Pending } from "../ui/Notice";
import { Card } from "../ui/Page";
import { Select, type Option } from "../ui/Select";
import { StateBadge } from "../ui/StateBadge";
import { Table, type Column } from "../ui/Table";
import { NameField, TextField } from "../ui/TextField";
import { peopleRoles, RoleField } from "./RoleField";

export type Token = Narrowed<Answer<"TokenView">, { role: Role }>;

export type CreatedToken = Answer<"CreatedToken">;

const lifetimes = [1, 7, 30, 90, 365].map((days): Option => [String(days), `In ${plural(days, "day")}`]);

const when = (time: string | null) => (time ? <time>{formatTime(time)}</time> : "Never");

export function Tokens() {
  const { data, error, reload } = useResource<List<Token>>(apiUrl("tokens"));
  const [adding, setAdding] = useState(false);
  const [created, setCreated] = useState<CreatedToken>();
  const [revoking, setRevoking] = useState<Token>();
  if (!data) return <Pending error={error} />;

  const columns: Column<Token>[] = [
    { title: "Name", look: "wide", cell: ({ name }) => <strong>{name}</strong> },
    { title: "Role", cell: ({ role }) => capitalise(role) },
    {
      title: "State",
      cell: ({ state }) => <StateBadge state={state === "active" ? "green" : "unknown"} label={capitalise(state)} />,
    },
    { title: "Channels", cell: ({ role, channels }) => role === "node" && (channels.join(", ") || "Those it uses first") },
    { title: "Expires", cell: ({ expires_at }) => when(expires_at) },
    { title: "Last used", cell: ({ last_used_at }) => when(last_used_at) },
    { title: "Made by", cell: ({ created_by }) => created_by },
    {
      title: "Revoke",
      look: "actions",
      cell: (token) =>
        token.state === "active" && (
          <Button label={`Revoke ${token.name}`} icon={Ban} compact onClick={() => setRevoking(token)} />
        ),
    },
  ];
  const onCreated = (token: CreatedToken) => {
    setCreated(token);
    reload();
  };

  return (
    <>
      <div class="toolbar">
        <Button label="New token" icon={Plus} onClick={() => setAdding(true)} />
        <span class="muted">
          For scripts, CI and Prometheus. <a href="/system">Add a node</a> makes a node's token with its whole command.
        </span>
      </div>
      {created && (
        <Card title={`The token ${created.name}`} actions={<Button label="Done" onClick={() => setCreated(undefined)} />}>
          <p>Copy it now. The server keeps only its hash, and cannot show it again.</p>
          <Command label="Copy the token" text={created.token} />
        </Card>
      )}
      {data.items.length === 0 ? (
        <Empty icon={KeySquare} title="No tokens so far" />
      ) : (
        <Table columns={columns} rows={data.items} rowKey={({ id }) => id} />
      )}
      {adding && <NewToken onCreated={onCreated} onClose={() => setAdding(false)} />}
      {revoking && (
        <Dialog
          title={`Revoke ${revoking.name}?`}
          action="Revoke"
          danger
          onSubmit={() => remove(apiUrl(path`tokens/${revoking.id}`)).then(reload)}
          onClose={() => setRevoking(undefined)}
        >
          <p>Whatever uses it is cut off within seconds. This cannot be undone.</p>
        </Dialog>
      )}
    </>
  );
}

function NewToken({ onCreated, onClose }: { onCreated: (token: CreatedToken) => void; onClose: () => void }) {
  const [name, setName] = useState("");
  const [role, setRole] = useState<Role>("viewer");
  const [channels, setChannels] = useState("");
  const [days, setDays] = useState("");
  const submit = async () => {
    const named = role === "node" ? channels.split(",").map((channel) => channel.trim()) : [];
    const expires_at = days ? iso(serverNow() + Number(days) * day) : null;
    onCreated(
      await send<CreatedToken>("POST", apiUrl("tokens"), {
        name: name.trim(),
        role,
        channels: named.filter(Boolean),
        expires_at,
      }),
    );
  };
  return (
    <Dialog title="New token" action="Create" onSubmit={submit} onClose={onClose}>
      <NameField rule="plain" value={name} onInput={setName} />
      <RoleField roles={[...peopleRoles, "node"]} value={role} onChange={setRole} />
      {role === "node" && (
        <TextField
          label="Channels, with commas between"
          placeholder="Those that it is first to use"
          value={channels}
          onInput={setChannels}
        />
      )}
      <label class="field">
        Expires
        <Select label="Expires" any="Never" value={days} options={lifetimes} onChange={setDays} />
      </label>
    </Dialog>
  );
}
