import { Pencil, Plus, Send, ShieldAlert, Webhook as WebhookIcon } from "lucide-preact";
import { useState } from "preact/hooks";
import { may } from "../access/session";
import { kindTitle } from "../api/catalog";
import { apiUrl, path, send, type List } from "../api/client";
import { useResource } from "../api/useResource";
import { navigate } from "../app/router";
import { Button } from "../ui/Button";
import { Command } from "../ui/Command";
import { DeleteButton } from "../ui/DeleteButton";
import { formatNumber, second } from "../ui/format";
import { sameName } from "../ui/names";
import { Empty, ErrorNotice, Pending } from "../ui/Notice";
import { Card } from "../ui/Page";
import { StateBadge } from "../ui/StateBadge";
import { Table, type Column } from "../ui/Table";
import { useAction } from "../ui/useAction";
import { Messages } from "./Messages";
import { severityTitles, webhookUrl, type Webhook } from "./webhook";
import { WebhookDialog } from "./WebhookDialog";

const pageOf = (name: string) => path`/settings/webhooks/${name}`;

const columns: Column<Webhook>[] = [
  { title: "Name", look: "wide", cell: ({ name }) => <a href={pageOf(name)}>{name}</a> },
  { title: "Receiver", look: "wide", cell: ({ target }) => target },
  { title: "Sends", cell: ({ severity }) => severityTitles[severity] },
  { title: "Channels", cell: ({ channels }) => channels.join(", ") || "All" },
  { title: "Kinds", cell: ({ kinds }) => kinds.map(kindTitle).join(", ") || "All" },
  {
    title: "Unsent",
    cell: ({ pending, failed }) => (
      <div class="toolbar">
        {pending > 0 && <StateBadge state="yellow" label={`${formatNumber(pending)} waiting`} />}
        {failed > 0 && <StateBadge state="red" label={`${formatNumber(failed)} given up`} />}
        {pending + failed === 0 && "None"}
      </div>
    ),
  },
];

/** The list and, under it, the messages of the webhook that the address names. */
export function Webhooks({ name }: { name?: string }) {
  const { data, error, reload } = useResource<List<Webhook>>(may("admin") ? apiUrl("webhooks") : null, 3 * second);
  const [editing, setEditing] = useState<Webhook | "new">();
  const [saved, setSaved] = useState<Webhook>();
  const testing = useAction();
  if (!may("admin")) return <Empty icon={ShieldAlert} title="Webhooks are for admins" />;
  if (!data) return <Pending error={error} />;

  const test = (tested: string) =>
    testing.run(async () => {
      await send("POST", `${webhookUrl(tested)}/test`, {});
      navigate(pageOf(tested), { replace: tested === name });
    });
  const onSaved = (webhook: Webhook) => {
    if (webhook.secret) setSaved(webhook);
    reload();
  };
  const actions = (webhook: Webhook) => (
    <div class="toolbar end">
      <Button
        label={`Send a test to ${webhook.name}`}
        icon={Send}
        compact
        disabled={testing.busy}
        onClick={() => test(webhook.name)}
      />
      <Button label={`Edit webhook ${webhook.name}`} icon={Pencil} compact onClick={() => setEditing(webhook)} />
      <DeleteButton
        what={`webhook ${webhook.name}`}
        consequence="Its secret goes with it, and messages that wait are never sent."
        url={webhookUrl(webhook.name)}
        version={webhook.version}
        onDeleted={reload}
      />
    </div>
  );
  const shown = data.items.find((webhook) => sameName(webhook.name, name ?? null));

  return (
    <>
      <div class="toolbar">
        <Button label="New webhook" icon={Plus} onClick={() => setEditing("new")} />
        <span class="muted">A webhook posts a signed message when an alarm begins, turns red or ends.</span>
      </div>
      <ErrorNotice error={testing.error ?? error} />
      {saved?.secret && (
        <Card title={`The secret of ${saved.name}`} actions={<Button label="Done" onClick={() => setSaved(undefined)} />}>
          <p>Copy it now. The receiver checks signatures with it, and it is not shown again.</p>
          <Command label="Copy the secret" text={saved.secret} />
        </Card>
      )}
      {data.items.length === 0 ? (
        <Empty icon={WebhookIcon} title="No webhooks so far" />
      ) : (
        <Table
          columns={[...columns, { title: "Actions", look: "actions", cell: actions }]}
          rows={data.items}
          rowKey={({ name }) => name}
        />
      )}
      {shown && <Messages webhook={shown.name} />}
      {editing && (
        <WebhookDialog saved={editing === "new" ? undefined : editing} onSaved={onSaved} onClose={() => setEditing(undefined)} />
      )}
    </>
  );
}
