import { useEffect, useState } from "preact/hooks";
import { apiUrl, get, iso, path, type List } from "../api/client";
import type { State } from "../api/types";
import { serverNow } from "../live/link";
import { minute, second } from "../ui/format";
import type { Interval } from "./range";
import type { Timeline } from "./timeline";

/** Beyond this many milliseconds, segments are too narrow to tell apart, and the row of states says all that they would. */
export const longestSegmentSpan = 6 * 60_000;

interface StoredSegment {
  start: string;
  end: string;
  first_frame: number;
  frames: number;
  plms: number | null;
  plms_state: State;
  state: State;
}

type Segment = StoredSegment & Interval;

/** The segments of a timeline's interval. While more can come, it asks every two seconds for the new ones only. */
export function useSegments(channel: string, timeline: Timeline | undefined): Segment[] {
  const [segments, setSegments] = useState<Segment[]>([]);

  useEffect(() => {
    if (!timeline) return;
    const abort = new AbortController();
    let known: Segment[] = [];
    let timer: number | undefined;

    const load = async () => {
      const { from, to } = timeline.interval;
      const query = { from: iso(Math.min(to - 1, known.at(-1)?.from ?? from)), to: iso(to), limit: 500 };
      const list = await get<List<StoredSegment>>(apiUrl(path`channels/${channel}/segments`, query), abort.signal).catch(
        () => null,
      );
      if (abort.signal.aborted) return;
      const merged = new Map([...known, ...(list?.items ?? []).map(toSegment)].map((segment) => [segment.from, segment]));
      known = [...merged.values()].filter((segment) => segment.to > from).sort((a, b) => a.from - b.from);
      setSegments(known);
      if (to > serverNow() - minute / 4) timer = setTimeout(() => void load(), 2 * second);
    };
    void load();

    return () => {
      abort.abort();
      clearTimeout(timer);
    };
  }, [channel, timeline]);

  return segments;
}

function toSegment(stored: StoredSegment): Segment {
  return { ...stored, from: Date.parse(stored.start), to: Date.parse(stored.end) };
}
