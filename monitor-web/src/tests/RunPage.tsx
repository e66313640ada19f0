import { Ban, Bookmark, Download, Square } from "lucide-preact";
import { useEffect, useState } from "preact/hooks";
import { kindTitle } from "../api/catalog";
import { path, send } from "../api/client";
import { useResource } from "../api/useResource";
import { navigate } from "../app/router";
import { describeAccount } from "../channel/timeAccount";
import { serverNow } from "../live/link";
import { Button } from "../ui/Button";
import { DeleteButton } from "../ui/DeleteButton";
import { Dialog } from "../ui/Dialog";
import { ErrorNotice, Pending } from "../ui/Notice";
import { Card, Facts, Page } from "../ui/Page";
import { Table } from "../ui/Table";
import { formatDuration, formatNumber, formatTime, second } from "../ui/format";
import { useAction } from "../ui/useAction";
import { Tags, VerdictBadge } from "./Badges";
import { SaveBaseline, useBaselines } from "./Baselines";
import { RunAlarms } from "./RunAlarms";
import { RunCharts } from "./RunCharts";
import { against, runPage, runUrl, type Baseline, type Chart, type Findings, type Measures, type Run } from "./runs";

export function RunPage({ id }: { id: string }) {
  const url = runUrl(id);
  const { data: run, error, reload } = useResource<Run>(url);
  const baselines = useBaselines();
  useEffect(() => {
    if (run?.verdict !== null) return;
    const timer = setTimeout(reload, second);
    return () => clearTimeout(timer);
  }, [run, error, reload]);
  if (!run) {
    return (
      <Page title="Test run">
        <Pending error={error} />
      </Page>
    );
  }

  const elapsed = (serverNow() - Date.parse(run.started_at)) / second;
  const allBaselines = baselines.data?.items ?? [];
  const onChanged = () => {
    reload();
    baselines.reload();
  };
  const standsFor = allBaselines.filter((baseline) => baseline.run === run.id).map(({ name }) => name);
  return (
    <Page
      title={run.name}
      status={<VerdictBadge verdict={run.verdict} />}
      actions={<Actions run={run} baselines={allBaselines} onChanged={onChanged} />}
    >
      <ErrorNotice error={error} />
      <Card title={run.summary ?? (elapsed < run.duration_s ? "Watching the box" : "Waiting for the last frames")}>
        {!run.verdict && <progress max={run.duration_s} value={elapsed} aria-label="Progress" />}
        <Facts
          facts={{
            Box: <a href={path`/channels/${run.channel}`}>{run.channel}</a>,
            Against: against(run) ?? "No red alarm",
            ...(run.baseline_run && { "Held to": <a href={runPage(run.baseline_run)}>The run of baseline {run.baseline}</a> }),
            ...(standsFor.length > 0 && { "Is the baseline": <a href="/tests/specifications">{standsFor.join(", ")}</a> }),
            Started: `${formatTime(run.started_at)} by ${run.started_by}`,
            Length: formatDuration(run.duration_s * second),
            ...figures("Box", run.findings?.box),
            ...figures("Reference", run.findings?.reference),
          }}
        />
        <Tags tags={run.tags} />
      </Card>
      {run.findings && <Judged run={run} findings={run.findings} />}
      {run.specification_yaml && (
        <Card title="Specification" actions={<span class="muted">As it was when the run started</span>}>
          <pre class="yaml">{run.specification_yaml}</pre>
        </Card>
      )}
    </Page>
  );
}

function figures(whose: string, measures: Measures | null | undefined): Record<string, string> {
  if (!measures) return {};
  return {
    ...(measures.time && { [`${whose}: time`]: describeAccount(measures.time) }),
    [`${whose}: PLMS`]: `${formatNumber(measures.plms_mean)} mean, ${formatNumber(measures.plms_max)} highest`,
    [`${whose}: segments`]: `${measures.red_segments} red and ${measures.yellow_segments} yellow of ${measures.segments}`,
  };
}

function Actions({ run, baselines, onChanged }: { run: Run; baselines: Baseline[]; onChanged: () => void }) {
  const url = runUrl(run.id);
  const [asking, setAsking] = useState<"cancel" | "baseline">();
  const close = () => setAsking(undefined);
  const stopping = useAction();

  if (!run.verdict) {
    const stop = () => stopping.run(() => send("POST", `${url}/stop`, {}).then(onChanged));
    return (
      <>
        <ErrorNotice error={stopping.error} />
        <Button needs="engineer" label="Stop and judge" icon={Square} disabled={stopping.busy} onClick={stop} />
        <Button needs="engineer" label="Cancel run" icon={Ban} onClick={() => setAsking("cancel")} />
        {asking === "cancel" && (
          <Dialog
            title={`End ${run.name} without judging it?`}
            action="End the run"
            danger
            onSubmit={() => send("POST", `${url}/cancel`, {}).then(onChanged)}
            onClose={close}
          >
            <p>It ends with the verdict Error, and counts in no pass rate.</p>
          </Dialog>
        )}
      </>
    );
  }

  return (
    <>
      <Button label="Report" icon={Download} href={`${url}/report.html`} download />
      <Button label="JUnit" icon={Download} href={`${url}/junit.xml`} download />
      {run.findings?.box && <Button label="Frames" icon={Download} href={`${url}/frames.csv`} download />}
      {run.verdict !== "error" && (
        <Button needs="engineer" label="Save as baseline" icon={Bookmark} onClick={() => setAsking("baseline")} />
      )}
      <DeleteButton
        what={`run ${run.name}`}
        consequence="Its frames, pictures and verdict go for good."
        url={url}
        onDeleted={() => navigate("/tests")}
      />
      {asking === "baseline" && <SaveBaseline run={run} baselines={baselines} onSaved={onChanged} onClose={close} />}
    </>
  );
}

function Judged({ run, findings }: { run: Run; findings: Findings }) {
  const url = runUrl(run.id);
  const chart = useResource<Chart>(findings.box ? `${url}/chart` : null).data;
  return (
    <>
      <Card title="Checks">
        <Table
          rows={findings.checks}
          rowKey={(check) => check.name}
          columns={[
            { title: "Verdict", cell: (check) => <VerdictBadge verdict={check.verdict} /> },
            { title: "Check", cell: (check) => <code>{check.name}</code> },
            { title: "Finding", cell: (check) => check.detail, look: "wide" },
          ]}
        />
      </Card>
      {chart && (
        <RunCharts
          traces={[
            { title: run.channel, chart, side: "box" },
            ...(findings.reference
              ? [
                  {
                    title: `${run.reference ?? run.baseline}${findings.delay_s === null ? "" : ", lined up"}`,
                    chart,
                    side: "reference" as const,
                  },
                ]
              : []),
          ]}
          faults={findings.checks.filter((check) => check.verdict === "failed").flatMap((check) => check.where)}
        />
      )}
      {!!run.pictures?.length && (
        <Card title="Evidence">
          <div class="run-pictures">
            {run.pictures.map(({ index, of_reference, kind, at_s, checks }) => {
              const fails = checks.length > 0 ? `; fails ${checks.join(", ")}` : "";
              const caption = `${of_reference ? "Reference" : "Box"}: ${kindTitle(kind)} at ${at_s.toFixed(2)} s${fails}`;
              return (
                <figure key={index}>
                  <img src={`${url}/pictures/${index}.jpg`} alt={caption} />
                  <figcaption>{caption}</figcaption>
                </figure>
              );
            })}
          </div>
        </Card>
      )}
      <RunAlarms title="Alarms" findings={findings} list="alarms" />
      <RunAlarms title="Notes" findings={findings} list="notes" />
      {findings.marks.length > 0 && (
        <Card title="Timing">
          <Table
            rows={findings.marks}
            rowKey={(mark) => mark.at_s}
            columns={[
              { title: "Mark", cell: (mark) => mark.label },
              { title: "At", cell: (mark) => `${mark.at_s.toFixed(3)} s` },
              { title: "Result", cell: (mark) => mark.timings.map(({ detail }) => detail).join(" "), look: "wide" },
            ]}
          />
        </Card>
      )}
    </>
  );
}
