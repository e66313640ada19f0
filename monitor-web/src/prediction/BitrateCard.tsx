import { apiUrl, type List } from "../api/client";
import { useResource } from "../api/useResource";
import { parameter, setParameters } from "../app/router";
import { formatNumber } from "../ui/format";
import { sameName } from "../ui/names";
import { Pending, Warning } from "../ui/Notice";
import { Card, Facts } from "../ui/Page";
import { byName, Select } from "../ui/Select";
import { Table } from "../ui/Table";
import { Curves, type Point } from "./Curves";
import { CurveSetTools } from "./CurveSetTools";
import type { Bitrate, Curve, CurveSet } from "./prediction";
import { answers, Question, type Field } from "./Question";

const fields: Field[] = [
  { name: "ssim", title: "Measured SSIM", usual: "0.8" },
  { name: "at", title: "At kbit/s", usual: "100" },
  { name: "target", title: "Target SSIM", usual: "0.7,0.8,0.9", kind: "list" },
];

const rateTicks = Array.from({ length: 22 }, (_, step) => ([1, 2, 5][step % 3] ?? 1) * 10 ** Math.floor(step / 3));

export function BitrateCard() {
  const name = parameter("curves") ?? "paper";
  const sets = useResource<List<CurveSet>>(apiUrl("prediction/curves"));
  const { data, error, reload } = useResource<Bitrate>(apiUrl("prediction/bitrate", { ...answers(fields), curves: name }));
  const set = sets.data?.items.find((known) => sameName(known.name, name));
  const show = (curves: string | null) => {
    setParameters({ curves });
    sets.reload();
    reload();
  };
  const rate = (kbps: number | null) => (kbps === null ? "Out of reach" : kbps.toFixed(2));

  return (
    <Card
      title="Bit rate"
      actions={
        <>
          <Select label="Curves" value={set?.name ?? name} options={byName(sets.data?.items)} onChange={show} />
          <CurveSetTools set={set} onChanged={show} />
        </>
      }
    >
      <Question fields={fields} />
      {!data || !set ? (
        <Pending error={error ?? sets.error} />
      ) : (
        <div class="split">
          <Chart set={set} prediction={data} />
          <div class="stack">
            <Facts facts={{ "Nearest curve": data.curve.name, "The curves are for": set.curves_for }} />
            <Table
              rows={data.targets}
              rowKey={(target) => data.targets.indexOf(target)}
              columns={[
                { title: "SSIM", cell: (target) => target.ssim },
                {
                  title: "kbit/s",
                  cell: ({ kbps, extrapolated }) => rate(kbps) + (extrapolated && kbps !== null ? " (extrapolated)" : ""),
                },
                { title: "Refined, kbit/s", cell: (target) => rate(target.refined_kbps) },
              ]}
            />
            <p class="muted">
              Refined rates follow a power law through the measured point, which is usually closer than the nearest curve.
            </p>
            {data.warnings.map((warning) => (
              <Warning key={warning}>{warning}</Warning>
            ))}
          </div>
        </div>
      )}
    </Card>
  );
}

function Chart({ set, prediction: { measured, curve, decay, targets } }: { set: CurveSet; prediction: Bitrate }) {
  const found = targets.flatMap(({ kbps, ssim }): Point[] => (kbps !== null && kbps >= 1 ? [[kbps, ssim]] : []));
  const rates = [set.from_kbps, set.to_kbps, measured.kbps, ...found.map(([kbps]) => kbps)];
  const from = Math.max(...rateTicks.filter((tick) => tick <= Math.min(...rates)));
  const to = Math.min(...rateTicks.filter((tick) => tick >= Math.max(...rates)));
  const line = ({ c1, c2 }: Curve) => [from, to].map((kbps): Point => [kbps, c1 * Math.log(kbps) + c2]);
  const refined = Array.from({ length: 61 }, (_, index): Point => {
    const kbps = from * (to / from) ** (index / 60);
    return [kbps, 1 - (1 - measured.ssim) * (kbps / measured.kbps) ** -decay];
  });

  const starts = set.curves.map((one) => line(one)[0]?.[1] ?? 1);
  const span = 1 - Math.max(0, Math.min(measured.ssim, ...starts, ...found.map(([, ssim]) => ssim)));
  const step = [0.01, 0.02, 0.05, 0.1].find((size) => span <= 8 * size) ?? 0.2;
  const steps = Math.max(1, Math.ceil(span / step));

  return (
    <Curves
      x={{
        title: "Bit rate, kbit/s",
        ticks: rateTicks.filter((tick) => tick >= from && tick <= to),
        label: formatNumber,
        log: true,
      }}
      y={{
        title: "SSIM",
        ticks: Array.from({ length: steps + 1 }, (_, index) => 1 - (steps - index) * step),
        label: formatNumber,
      }}
      series={[
        ...set.curves.map((one) => ({ title: one.name, look: "faint" as const, points: line(one) })),
        { title: curve.name, look: "main", points: line(curve) },
        { title: "Refined", look: "dashed", points: refined },
        { title: "Targets", look: "uniform", dots: true, points: found },
        { title: "Measured", look: "marked", dots: true, points: [[measured.kbps, measured.ssim]] },
      ]}
    />
  );
}
