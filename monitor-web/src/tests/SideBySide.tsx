import type { ComponentChildren } from "preact";
import { useEffect, useState } from "preact/hooks";
import { get } from "../api/client";
import { ErrorNotice, Pending } from "../ui/Notice";
import { Page } from "../ui/Page";
import { Table } from "../ui/Table";
import { blank, formatDuration, formatNumber, formatTime, second } from "../ui/format";
import { VerdictBadge } from "./Badges";
import { RunCharts } from "./RunCharts";
import { against, runPage, runUrl, type Chart, type Run } from "./runs";

/** As many as there are looks of line. */
export const mostSideBySide = 4;

interface Loaded {
  run: Run;
  chart: Chart | undefined;
}

type Row = [title: string, cell: (run: Run) => ComponentChildren];

async function load(id: string, signal: AbortSignal): Promise<Loaded> {
  const run = await get<Run>(runUrl(id), signal);
  return { run, chart: run.findings?.box ? await get<Chart>(`${runUrl(id)}/chart`, signal) : undefined };
}

/** `ids` are parted by commas. */
export function SideBySide({ ids }: { ids: string }) {
  const [loaded, setLoaded] = useState<Loaded[]>();
  const [error, setError] = useState<Error>();
  useEffect(() => {
    const abort = new AbortController();
    const wanted = ids.split(",").filter(Boolean).slice(0, mostSideBySide);
    Promise.all(wanted.map((id) => load(id, abort.signal))).then(setLoaded, setError);
    return () => abort.abort();
  }, [ids]);

  const titled = loaded?.map((one, index) => ({ ...one, title: `${index + 1}. ${one.run.name}` }));
  const traces = titled?.flatMap(({ title, chart }) => (chart ? [{ title, chart, side: "box" as const }] : [])) ?? [];
  return (
    <Page title="Runs side by side">
      {titled?.length === 0 && <ErrorNotice error={new Error("Choose runs in the list of tests first.")} />}
      {!titled ? (
        <Pending error={error} />
      ) : (
        <Table
          rows={rows(titled.map(({ run }) => run))}
          rowKey={([title]) => title}
          columns={[
            { title: "", cell: ([title]) => <span class="muted">{title}</span>, look: "wide" },
            ...titled.map(({ title, run }) => ({ title, cell: ([, cell]: Row) => cell(run) ?? blank })),
          ]}
        />
      )}
      {traces.length > 0 && <RunCharts traces={traces} />}
    </Page>
  );
}

function rows(runs: Run[]): Row[] {
  const tags = new Set(runs.flatMap((run) => Object.keys(run.tags)));
  const checks = new Set(runs.flatMap((run) => run.findings?.checks.map(({ name }) => name) ?? []));
  const outcome = (run: Run, name: string) => {
    const check = run.findings?.checks.find((check) => check.name === name);
    return (
      check && (
        <span title={check.detail}>
          <VerdictBadge verdict={check.verdict} /> {formatNumber(check.value)}
        </span>
      )
    );
  };
  return [
    ["Verdict", (run) => <VerdictBadge verdict={run.verdict} />],
    ["Started", (run) => <a href={runPage(run.id)}>{formatTime(run.started_at)}</a>],
    ["Length", (run) => formatDuration(run.duration_s * second)],
    ["Box", (run) => run.channel],
    ["Against", against],
    ...[...tags].map((key): Row => [`Tag ${key}`, (run) => run.tags[key]]),
    ["Mean PLMS", (run) => formatNumber(run.plms_mean)],
    ["Highest PLMS", (run) => formatNumber(run.plms_max)],
    ["Yellow segments", (run) => run.findings?.box?.yellow_segments],
    ["Red segments", (run) => run.findings?.box?.red_segments],
    ...[...checks].map((name): Row => [name, (run) => outcome(run, name)]),
  ];
}
