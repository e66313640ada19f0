import { apiUrl } from "../api/client";
import { useResource } from "../api/useResource";
import { formatNumber } from "../ui/format";
import { Pending } from "../ui/Notice";
import { numberProblem, readPercent, tidy } from "../ui/numbers";
import { Card, Facts } from "../ui/Page";
import { Curves, type Point } from "./Curves";
import { formatShare, type Loss, type LossPoint } from "./prediction";
import { answers, Question, type Field } from "./Question";

const fields: Field[] = [
  { name: "gop", title: "GOP N,M", usual: "12,3", kind: "list" },
  { name: "packets", title: "Packets in I,P,B", usual: "26.001,14.286,9.506", kind: "list" },
  { name: "percent", title: "Loss, %", usual: "2", read: readPercent },
  { name: "burst", title: "Packets in a burst", usual: "7" },
  { name: "initial", title: "Initial quality", usual: "" },
  { name: "closed", title: "Closed GOP", usual: "", kind: "flag" },
];

const terms = [{ name: "the loss rate", label: "The loss", percent: true }];

export function LossCard() {
  const { percent, ...asked } = answers(fields);
  const percentProblem = numberProblem(percent ?? "");
  const { data, error } = useResource<Loss>(
    percentProblem ? null : apiUrl("prediction/loss", { ...asked, loss: tidy(Number(percent) / 100) }),
  );

  return (
    <Card title="Packet loss">
      <Question fields={fields} />
      {!data ? (
        !percentProblem && <Pending error={error} terms={terms} />
      ) : (
        <div class="split">
          <Chart prediction={data} />
          <div class="stack">
            <Facts
              facts={{
                "Decodable pictures": formatShare(data.decodable),
                "Delivered quality": formatNumber(data.delivered_quality),
                "Simulated, uniform": formatShare(data.simulated.uniform),
                "Simulated, in bursts": formatShare(data.simulated.gilbert_elliott),
                GOP: <code>{data.gop.pattern?.replace(/(.{48}).+/, "$1…")}</code>,
              }}
            />
            <p class="muted">
              A picture counts only if it, and all that it is predicted from, arrive whole. The formula takes each packet as lost
              by itself; loss in bursts hits fewer pictures.
            </p>
          </div>
        </div>
      )}
    </Card>
  );
}

function Chart({ prediction: { curve, loss, decodable } }: { prediction: Loss }) {
  const along = (share: (point: LossPoint) => number | null) =>
    curve.flatMap((point): Point[] => (share(point) === null ? [] : [[point.loss, share(point) ?? 0]]));
  return (
    <Curves
      x={{
        title: "Packet loss",
        ticks: curve.filter((_, index) => index % 4 === 0).map((point) => point.loss),
        label: formatShare,
      }}
      y={{ title: "Decodable pictures", ticks: [0, 0.2, 0.4, 0.6, 0.8, 1], label: formatShare }}
      series={[
        { title: "Formula", look: "main", points: along((point) => point.decodable) },
        { title: "Simulated, uniform", look: "uniform", dots: true, points: along((point) => point.simulated.uniform) },
        { title: "Simulated, in bursts", look: "bursts", dots: true, points: along((point) => point.simulated.gilbert_elliott) },
        { title: "Your loss rate", look: "marked", dots: true, points: [[loss, decodable]] },
      ]}
    />
  );
}
