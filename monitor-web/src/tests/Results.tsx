import { ChartBar } from "lucide-preact";
import { apiUrl, type List } from "../api/client";
import type { Answer } from "../api/types";
import { useResource } from "../api/useResource";
import { parameter, setParameters } from "../app/router";
import { Button } from "../ui/Button";
import { Empty, Pending } from "../ui/Notice";
import { Table } from "../ui/Table";
import { blank, formatNumber, second } from "../ui/format";
import { runsWith, usualTags } from "./runs";

type Group = Answer<"TestGroup">;

const titles: Record<string, string | undefined> = usualTags;

/** Pass rate and PLMS for each combination of the chosen tags. */
export function Results() {
  const by = (parameter("by") ?? "model,firmware,error_level").split(",");
  const { data, error } = useResource<List<Group>>(apiUrl("test-statistics", { by: by.join(",") }), 10 * second);
  const toggle = (key: string) => {
    const keys = [...new Set([...Object.keys(usualTags), ...by])];
    setParameters({ by: keys.filter((other) => by.includes(other) !== (other === key)).join(",") });
  };
  const highest = Math.max(1, ...(data?.items.map((group) => group.plms_mean ?? 0) ?? []));
  const tagCell = (group: Group, key: string) => <a href={runsWith(group.tags)}>{group.tags[key] ?? blank}</a>;

  return (
    <>
      <div class="toolbar">
        <span class="muted">Group by</span>
        {Object.entries(usualTags).map(([key, title]) => (
          <Button key={key} label={title} pressed={by.includes(key)} disabled={by.join() === key} onClick={() => toggle(key)} />
        ))}
      </div>
      {!data ? (
        <Pending error={error} />
      ) : data.items.length === 0 ? (
        <Empty icon={ChartBar} title="No run has a verdict yet" />
      ) : (
        <Table
          rows={data.items}
          rowKey={(group) => JSON.stringify(group.tags)}
          columns={[
            ...by.map((key) => ({ title: titles[key] ?? key, cell: (group: Group) => tagCell(group, key) })),
            {
              title: "Pass rate",
              cell: ({ pass_rate }) =>
                pass_rate === null ? blank : <Bar share={pass_rate} look="passes" text={`${formatNumber(100 * pass_rate)}%`} />,
            },
            { title: "Passed", cell: (group) => group.passed },
            { title: "Failed", cell: (group) => group.failed },
            { title: "Errors", cell: (group) => group.errors },
            {
              title: "Mean PLMS",
              cell: ({ plms_mean }) => <Bar share={(plms_mean ?? 0) / highest} text={formatNumber(plms_mean)} />,
            },
            { title: "Highest PLMS", cell: (group) => formatNumber(group.plms_max) },
          ]}
        />
      )}
      <p class="muted">A run that ended in an error says nothing of its box, so it counts in neither the pass rate nor PLMS.</p>
    </>
  );
}

function Bar({ share, text, look = "" }: { share: number; text: string; look?: string }) {
  return (
    <span class={`share ${look}`}>
      <svg aria-hidden>
        <rect width={`${100 * share}%`} height="100%" />
      </svg>
      {text}
    </span>
  );
}
