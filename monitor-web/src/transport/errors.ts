import type { Answer } from "../api/types";
import { formatNumber } from "../ui/format";

type Counts = Partial<Record<string, number>>;

/** The counts that tell of something wrong, with their numbers in ETSI TR 101 290. */
const errorTitles = {
  sync_losses: "1.1 Sync loss",
  sync_byte_errors: "1.2 Sync byte",
  pat_errors: "1.3 PAT",
  continuity_errors: "1.4 Continuity",
  false_duplicates: "1.4 False duplicate",
  pmt_errors: "1.5 PMT",
  pid_errors: "1.6 PID",
  transport_errors: "2.1 Transport",
  crc_errors: "2.2 CRC",
  pcr_repetition_errors: "2.3a PCR repetition",
  pcr_discontinuity_errors: "2.3b PCR discontinuity",
  pcr_accuracy_errors: "2.4 PCR accuracy",
  pts_errors: "2.5 PTS",
  cat_errors: "2.6 CAT",
  lost_packets: "Lost packets",
  rtp_lost: "Lost RTP datagrams",
  socket_drops: "Dropped by the probe",
};

export const errorsIn = (counts: Counts): [title: string, count: string][] =>
  Object.entries(errorTitles).flatMap(([name, title]) => (counts[name] ? [[title, formatNumber(counts[name])]] : []));

export interface ErrorTotal {
  title: string;
  count: number;
  /** Most first. Their counts may fall short of the whole, since not every error has a PID. */
  pids: { pid: number; content: string; count: number }[];
}

/** Each kind of error in some stretches, with the PIDs that had it. */
export function totalErrors(stretches: readonly Pick<Answer<"StretchView">, "counts" | "pids">[]): ErrorTotal[] {
  return Object.entries(errorTitles).flatMap(([name, title]) => {
    const pids = new Map<number, ErrorTotal["pids"][number]>();
    for (const { pid, content, counts } of stretches.flatMap((stretch) => stretch.pids)) {
      if (counts[name]) pids.set(pid, { pid, content, count: (pids.get(pid)?.count ?? 0) + counts[name] });
    }
    const count = stretches.reduce((sum, { counts }) => sum + (counts[name] ?? 0), 0);
    return count > 0 ? [{ title, count, pids: [...pids.values()].sort((a, b) => b.count - a.count) }] : [];
  });
}
