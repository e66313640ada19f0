import { useRef } from "preact/hooks";
import { useAlarmChanges } from "../alarms/useAlarmChanges";
import { apiUrl, iso, path, type List, type Query } from "../api/client";
import type { Answer, Incident, Note } from "../api/types";
import { useResource } from "../api/useResource";
import { serverNow } from "../live/link";
import { capitalise, formatTime, minute, plural, second } from "../ui/format";
import type { Interval } from "./range";
import type { Timeline } from "./timeline";

export const mostMarks = 200;

type Gap = Answer<"GapView">;

type SourceEvent = Answer<"EventView">;

interface Marks<T> {
  items: T[];
  /** The interval holds more than these. */
  more: boolean;
  reload: () => void;
}

/** What a list holds for a timeline's interval. The last answer stays until the next has come. */
function useList<T>(route: string | null, timeline: Timeline, query: Query = {}): Marks<T> {
  const { from, to } = timeline.interval;
  const live = "last" in timeline.range;
  // A live range's start is rounded, so that the list's address does not change on every draw.
  const grain = live ? (to - from) / 2 : 1;
  const url =
    route &&
    apiUrl(route, {
      ...query,
      from: iso(Math.floor(from / grain) * grain),
      to: live ? null : iso(to),
      limit: mostMarks,
    });
  const { data, reload } = useResource<List<T>>(url, to > serverNow() - minute ? 10 * second : undefined);
  const last = useRef(data);
  last.current = data ?? last.current;
  return { items: last.current?.items ?? [], more: Boolean(last.current?.next_cursor), reload };
}

/** Without transport errors, which have a strip of their own and would cover the damage that they cause. */
export function useIncidents(channel: string | null, timeline: Timeline) {
  const list = useList<Incident>(channel && "incidents", timeline, { channel });
  useAlarmChanges(list.reload);
  return { ...list, items: list.items.filter(({ kind }) => channel && kind !== "transport") };
}

/** Notes send no message, but one that turns into an alarm must go at once. */
export function useNotes(channel: string, timeline: Timeline) {
  const list = useList<Note>("notes", timeline, { channel });
  useAlarmChanges(list.reload);
  return list;
}

const words = (name: string) => name.replaceAll("_", " ");

/** What happened to the source and the rig, as against the picture: missed frames, stalls, restarts and changes of format. */
export function useEvents(channel: string, timeline: Timeline): (Interval & { text: string })[] {
  const gaps = useList<Gap>(path`channels/${channel}/gaps`, timeline).items;
  const events = useList<SourceEvent>(path`channels/${channel}/events`, timeline).items;
  return [
    ...gaps.map(({ start, end, frames, cause }) => ({
      from: Date.parse(start),
      to: Date.parse(end),
      text: `${plural(frames, "frame")} missed (${words(cause)}), ${formatTime(start)}`,
    })),
    ...events.map(({ at, kind, detail }) => ({
      from: Date.parse(at),
      to: Date.parse(at) + 1,
      text: [capitalise(words(kind)), detail, formatTime(at)].filter(Boolean).join(", "),
    })),
  ];
}
