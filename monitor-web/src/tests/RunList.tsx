import { Columns3, FlaskConical, X } from "lucide-preact";
import { useState } from "preact/hooks";
import { withQuery } from "../api/client";
import { usePaged } from "../api/usePaged";
import { address, navigate, parameter, setParameters } from "../app/router";
import { channels } from "../live/store";
import { Button } from "../ui/Button";
import { Empty, Pending } from "../ui/Notice";
import { Pager } from "../ui/Page";
import { byName, Select } from "../ui/Select";
import { Table } from "../ui/Table";
import { capitalise, formatNumber, formatTime, second } from "../ui/format";
import { Tags, VerdictBadge } from "./Badges";
import { mostSideBySide } from "./SideBySide";
import { against, runPage, type Run } from "./runs";

const verdicts = ["passed", "failed", "error", "running"].map((verdict) => [verdict, capitalise(verdict)] as const);

export function RunList() {
  const [channel, verdict] = [parameter("channel"), parameter("verdict")];
  const tags = address.value.searchParams.getAll("tag");
  const page = usePaged<Run>("test-runs", { channel, verdict, tag: tags, limit: 50 }, 3 * second);
  const [chosen, setChosen] = useState<string[]>([]);

  const choice = (run: Run) => (
    <div class="check">
      <input
        type="checkbox"
        aria-label={`Choose ${run.name}`}
        checked={chosen.includes(run.id)}
        disabled={!run.verdict || (chosen.length >= mostSideBySide && !chosen.includes(run.id))}
        onChange={() => setChosen(chosen.includes(run.id) ? chosen.filter((id) => id !== run.id) : [...chosen, run.id])}
      />
      <a href={runPage(run.id)}>{run.name}</a>
    </div>
  );

  return (
    <>
      <div class="toolbar">
        <Select
          label="Channel"
          any="Any channel"
          value={channel}
          options={byName(channels.value)}
          onChange={(channel) => setParameters({ channel })}
        />
        <Select
          label="Verdict"
          any="Any verdict"
          value={verdict}
          options={verdicts}
          onChange={(verdict) => setParameters({ verdict })}
        />
        {tags.map((tag) => (
          <Button
            key={tag}
            label={tag.replace(/^([^=]*)=$/, "no $1")}
            icon={X}
            onClick={() => setParameters({ tag: tags.filter((other) => other !== tag) })}
          />
        ))}
        <div class="toolbar end">
          <Button
            label="Side by side"
            icon={Columns3}
            disabled={chosen.length < 2}
            onClick={() => navigate(withQuery("/tests/side-by-side", { runs: chosen.join(",") }))}
          />
        </div>
      </div>
      {!page.data ? (
        <Pending error={page.error} />
      ) : page.data.items.length === 0 ? (
        <Empty
          icon={FlaskConical}
          title={channel || verdict || tags.length > 0 ? "No run fits these filters" : "No box has been tested yet"}
        >
          <p>
            Start a run here, or from a script with <code>framewatch test</code>.
          </p>
        </Empty>
      ) : (
        <Table
          rows={page.data.items}
          rowKey={(run) => run.id}
          columns={[
            { title: "Run", cell: choice, look: "wide" },
            { title: "Verdict", cell: (run) => <VerdictBadge verdict={run.verdict} /> },
            { title: "Started", cell: (run) => <time>{formatTime(run.started_at)}</time> },
            { title: "Box", cell: (run) => run.channel },
            { title: "Against", cell: against },
            { title: "Highest PLMS", cell: (run) => formatNumber(run.plms_max) },
            { title: "Tags", cell: (run) => <Tags tags={run.tags} />, look: "wide" },
          ]}
        />
      )}
      <Pager page={page} />
    </>
  );
}
