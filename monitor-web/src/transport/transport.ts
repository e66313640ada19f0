import { apiUrl, iso, path, type List } from "../api/client";
import { useResource } from "../api/useResource";
import { useRef } from "preact/hooks";
import type { Interval } from "../channel/range";
import type { Timeline } from "../channel/timeline";
import { serverNow } from "../live/link";
import { formatNumber, minute, second } from "../ui/format";

type Counts = Partial<Record<string, number>>;

export interface Pid {
  pid: number;
  content: string;
  kbps: number;
  scrambled: boolean;
}

export interface Transport {
  program: number | null;
  program_name: string | null;
  scrambled: boolean;
  kbps: number;
  multiplex_kbps: number;
  loss_rate: number | null;
  rtp_jitter_ms: number | null;
  recent: Counts;
  pids: Pid[];
}

interface StoredStretch {
  start: string;
  end: string;
  faults: number;
  socket_drops: number;
  packets: number;
  kbps: number;
  scrambled: boolean;
  counts: Counts;
}

export type Stretch = StoredStretch & Interval;

/** The counts that tell of something wrong, with their numbers in ETSI TR 101 290. */
const errorTitles = {
  sync_losses: "1.1 Sync loss",
  sync_byte_errors: "1.2 Sync byte",
  pat_errors: "1.3 PAT",
  continuity_errors: "1.4 Continuity",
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

export const formatRate = (kbps: number) =>
  kbps < 1000 ? `${formatNumber(kbps)} kbit/s` : `${formatNumber(kbps / 1000)} Mbit/s`;

/** A channel's transport counts over a timeline's interval. The last answer stays until the next has come. */
export function useStretches(channel: string, timeline: Timeline): Stretch[] {
  const { from, to } = timeline.interval;
  // A live range is rounded outwards, so that the address does not change on every draw.
  const grain = "last" in timeline.range ? Math.round((to - from) / 64 / second + 0.5) * second : 1;
  const url = apiUrl(path`channels/${channel}/transport/history`, {
    from: iso(Math.floor(from / grain) * grain),
    to: iso(Math.ceil(to / grain) * grain),
  });
  const { data } = useResource<List<StoredStretch>>(url, to > serverNow() - minute ? Math.max(grain, 5 * second) : undefined);
  const last = useRef({ channel, data });
  last.current = { channel, data: data ?? (last.current.channel === channel ? last.current.data : undefined) };
  return (last.current.data?.items ?? []).map((item) => ({ ...item, from: Date.parse(item.start), to: Date.parse(item.end) }));
}
