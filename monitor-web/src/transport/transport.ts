import { apiUrl, iso, path, type List } from "../api/client";
import type { Answer } from "../api/types";
import { useResource } from "../api/useResource";
import { useRef } from "preact/hooks";
import type { Interval } from "../channel/range";
import type { Timeline } from "../channel/timeline";
import { serverNow } from "../live/link";
import { formatNumber, minute, second } from "../ui/format";

export type Transport = Answer<"TransportView">;

export type StoredStretch = Answer<"StretchView">;

export type Stretch = StoredStretch & Interval;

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
