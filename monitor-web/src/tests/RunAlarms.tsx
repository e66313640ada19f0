import { findKind, kindTitle } from "../api/catalog";
import { formatNumber } from "../ui/format";
import { Card } from "../ui/Page";
import { StateBadge } from "../ui/StateBadge";
import { Table, type Column } from "../ui/Table";
import type { Findings, Measures } from "./runs";

type Row = Measures["alarms"][number] & { side: string };

const amount = (row: Row, value: number | null) => `${formatNumber(value)} ${findKind(row.kind)?.unit ?? ""}`.trim();

const common: Column<Row>[] = [
  { title: "Of", cell: ({ side }) => side },
  { title: "Kind", cell: ({ kind }) => kindTitle(kind) },
  { title: "From", cell: ({ when }) => `${when.from_s.toFixed(2)} s` },
  { title: "To", cell: ({ when }) => `${when.to_s.toFixed(2)} s` },
];

const columns: Record<"alarms" | "notes", Column<Row>[]> = {
  alarms: [
    ...common,
    { title: "Severity", cell: ({ severity }) => <StateBadge state={severity} /> },
    { title: "Value / threshold", cell: (row) => `${amount(row, row.value)} / ${amount(row, row.threshold)}` },
  ],
  notes: [...common, { title: "Reason", look: "wide", cell: ({ reason }) => reason }],
};

/** The alarms or the notes of the box and its reference, as the report lists them. */
export function RunAlarms({ title, findings, list }: { title: string; findings: Findings; list: keyof typeof columns }) {
  const rows = [
    ...(findings.box?.[list] ?? []).map((row) => ({ ...row, side: "Box" })),
    ...(findings.reference?.[list] ?? []).map((row) => ({ ...row, side: "Reference" })),
  ];
  if (rows.length === 0) return null;
  return (
    <Card title={title}>
      <Table columns={columns[list]} rows={rows} rowKey={({ side, kind, when }) => `${side} ${kind} ${when.from_s}`} />
    </Card>
  );
}
