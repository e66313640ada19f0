import { path } from "../api/client";
import type { Answer } from "../api/types";
import { usePaged } from "../api/usePaged";
import { formatTime, second } from "../ui/format";
import { Pending } from "../ui/Notice";
import { Card, Pager } from "../ui/Page";
import { StateBadge } from "../ui/StateBadge";
import { Table, type Column } from "../ui/Table";

type Delivery = Answer<"DeliveryView">;

const looks = {
  pending: { state: "yellow", label: "Waiting" },
  delivered: { state: "green", label: "Delivered" },
  failed: { state: "red", label: "Given up" },
} as const;

const columns: Column<Delivery>[] = [
  { title: "When", cell: ({ created_at }) => <time>{formatTime(created_at)}</time> },
  { title: "Type", cell: ({ type }) => <code>{type}</code> },
  { title: "State", cell: ({ state }) => <StateBadge {...looks[state]} /> },
  { title: "Attempts", cell: ({ attempts }) => attempts },
  { title: "Problem", look: "wide", cell: ({ error }) => error },
];

export function Messages({ webhook }: { webhook: string }) {
  const page = usePaged<Delivery>(path`webhooks/${webhook}/deliveries`, { limit: 20 }, 2 * second);
  return (
    <Card title={`Messages for ${webhook}`} actions={<Pager page={page} />}>
      {!page.data ? (
        <Pending error={page.error} />
      ) : page.data.items.length === 0 ? (
        <p class="muted">None so far.</p>
      ) : (
        <Table columns={columns} rows={page.data.items} rowKey={({ id }) => id} />
      )}
    </Card>
  );
}
