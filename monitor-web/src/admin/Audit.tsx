import { ScrollText } from "lucide-preact";
import type { Answer } from "../api/types";
import { usePaged } from "../api/usePaged";
import { parameter, setParameters } from "../app/router";
import { formatTime } from "../ui/format";
import { Empty, Pending } from "../ui/Notice";
import { Pager } from "../ui/Page";
import { Select } from "../ui/Select";
import { StateBadge } from "../ui/StateBadge";
import { Table, type Column } from "../ui/Table";

type Line = Answer<"AuditView">;

const actions = new Map([
  ["signed_in", "Signed in"],
  ["sign_in_failed", "Sign-in failed"],
  ["signed_out", "Signed out"],
  ["user_added", "User added"],
  ["user_removed", "User removed"],
  ["role_set", "Role set"],
  ["password_set", "Password set"],
  ["token_created", "Token made"],
  ["token_revoked", "Token revoked"],
  ["changed", "Changed"],
  ["refused", "Refused"],
]);

function Action({ action }: { action: string }) {
  const title = actions.get(action) ?? action;
  return action === "sign_in_failed" || action === "refused" ? <StateBadge state="yellow" label={title} /> : <>{title}</>;
}

const columns: Column<Line>[] = [
  { title: "When", cell: ({ at }) => <time>{formatTime(at)}</time> },
  { title: "Who", cell: ({ by }) => by },
  { title: "From", cell: ({ address }) => address },
  { title: "Event", cell: ({ action }) => <Action action={action} /> },
  { title: "Subject", look: "wide", cell: ({ subject }) => subject },
  { title: "Detail", look: "wide", cell: ({ detail }) => detail },
];

export function Audit() {
  const action = parameter("action");
  const page = usePaged<Line>("audit", { limit: 50, action });
  return (
    <>
      <div class="toolbar">
        <Select
          label="Event"
          any="All events"
          value={action}
          options={[...actions]}
          onChange={(action) => setParameters({ action })}
        />
        <span class="muted">
          The old and new values of settings are under <a href="/settings/changes">Changes</a>.
        </span>
      </div>
      {!page.data ? (
        <Pending error={page.error} />
      ) : page.data.items.length === 0 ? (
        <Empty icon={ScrollText} title="Nothing so far" />
      ) : (
        <Table columns={columns} rows={page.data.items} rowKey={({ id }) => id} />
      )}
      <Pager page={page} />
    </>
  );
}
