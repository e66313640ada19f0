import { ScrollText } from "lucide-preact";
import type { Answer } from "../api/types";
import { usePaged } from "../api/usePaged";
import { capitalise, formatTime } from "../ui/format";
import { Empty, Pending } from "../ui/Notice";
import { Pager } from "../ui/Page";
import { Table, type Column } from "../ui/Table";

type Change = Answer<"ChangeView">;

const columns: Column<Change>[] = [
  { title: "When", cell: ({ at }) => <time>{formatTime(at)}</time> },
  { title: "Who", cell: ({ by }) => by },
  {
    title: "What",
    look: "wide",
    cell: ({ subject, name }) => (
      <>
        {capitalise(subject)} <strong>{name}</strong>
      </>
    ),
  },
  { title: "Change", look: "wide", cell: ({ details }) => <pre class="summary">{details}</pre> },
];

export function Changes() {
  const page = usePaged<Change>("changes", { limit: 50 });
  if (!page.data) return <Pending error={page.error} />;
  if (page.data.items.length === 0) return <Empty icon={ScrollText} title="Nothing has been changed so far" />;
  return (
    <>
      <Table columns={columns} rows={page.data.items} rowKey={({ id }) => id} />
      <Pager page={page} />
    </>
  );
}
