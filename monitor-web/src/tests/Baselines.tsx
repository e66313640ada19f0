import { useState } from "preact/hooks";
import { apiUrl, ifUnchanged, send, type List } from "../api/client";
import { useResource } from "../api/useResource";
import { DeleteButton } from "../ui/DeleteButton";
import { Dialog } from "../ui/Dialog";
import { formatTime } from "../ui/format";
import { Pending, Warning } from "../ui/Notice";
import { Card } from "../ui/Page";
import { Table } from "../ui/Table";
import { NameField } from "../ui/TextField";
import { VerdictBadge } from "./Badges";
import { baselineUrl, runPage, type Baseline, type Run } from "./runs";

export const useBaselines = () => useResource<List<Baseline>>(apiUrl("baselines"));

export function Baselines() {
  const { data, error, reload } = useBaselines();
  const remove = ({ name, version }: Baseline) => (
    <DeleteButton
      what={`baseline ${name}`}
      consequence="Its run stays."
      url={baselineUrl(name)}
      version={version}
      onDeleted={reload}
    />
  );
  return (
    <Card title="Baselines">
      {!data ? (
        <Pending error={error} />
      ) : data.items.length === 0 ? (
        <p class="muted">None yet. Save a run as a baseline to judge later firmware against it.</p>
      ) : (
        <Table
          rows={data.items}
          rowKey={({ name }) => name}
          columns={[
            { title: "Name", cell: ({ name, run }) => <a href={runPage(run)}>{name}</a> },
            { title: "Run", cell: ({ run_name }) => run_name },
            { title: "Verdict", cell: ({ verdict }) => verdict && <VerdictBadge verdict={verdict} /> },
            { title: "Started", cell: ({ started_at }) => started_at && <time>{formatTime(started_at)}</time> },
            { title: "Actions", cell: remove, look: "actions" },
          ]}
        />
      )}
    </Card>
  );
}

interface SaveProps {
  run: Run;
  baselines: Baseline[];
  onSaved: () => void;
  onClose: () => void;
}

export function SaveBaseline({ run, baselines, onSaved, onClose }: SaveProps) {
  const [name, setName] = useState("");
  const taken = baselines.find((baseline) => baseline.name === name.trim());
  const failed = run.verdict === "failed";
  const save = (version: number) => send("PUT", ifUnchanged(baselineUrl(name.trim()), version), { run: run.id }).finally(onSaved);
  return (
    <Dialog title="Save as baseline" action="Save" danger={failed} onSubmit={() => save(0)} onReplace={save} onClose={onClose}>
      <p>Later runs of the same stream can be judged against this one.</p>
      {failed && <Warning>This run failed. As a baseline, it lets later runs with the same faults pass.</Warning>}
      <NameField value={name} onInput={setName} />
      {taken?.started_at && (
        <Warning>
          {taken.name} now stands for the run {taken.run_name} of {formatTime(taken.started_at)}, which {taken.verdict}.
          {failed && taken.verdict === "passed" && " You would replace a run that passed with one that failed."}
        </Warning>
      )}
    </Dialog>
  );
}
