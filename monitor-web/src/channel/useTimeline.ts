import { useEffect, useState } from "preact/hooks";
import { catalog } from "../api/catalog";
import { apiUrl, get, iso, path } from "../api/client";
import type { Channel } from "../api/types";
import { connections, serverNow } from "../live/link";
import type { LiveFrame } from "../live/messages";
import { frames } from "../live/store";
import { second } from "../ui/format";
import { intervalOf, type Interval, type Range } from "./range";
import { Timeline, type History } from "./timeline";

/** Up to this many frames are drawn one by one; a longer range comes as `buckets` roll-ups. */
const mostFrames = 4000;
const buckets = 600;

/** Frames are stored a segment at a time, so those just before the first live one can be fetched only a little later. */
const seamDelaysMs = [3 * second, 12 * second];

/**
 * Loads a range of a channel's history and, if the range is live, keeps it moving. After a reconnection it loads again,
 * which fills the gap. The last timeline stays on show until the next has loaded.
 */
export function useTimeline(channel: Channel | undefined, range: Range, only?: string) {
  const [timeline, setTimeline] = useState<Timeline>();
  const [error, setError] = useState<Error>();
  const [loading, setLoading] = useState(true);
  const [attempt, setAttempt] = useState(0);
  const metrics = only ?? catalog.value.metrics.map(({ name }) => name).join();
  const frameMs = second / (channel?.format?.frame_rate || 25);
  const { id, name } = channel ?? {};
  const rangeKey = JSON.stringify(range);
  const connection = connections.value;

  useEffect(() => {
    if (id === undefined || name === undefined || metrics === "") return;
    const wanted = JSON.parse(rangeKey) as Range;
    const abort = new AbortController();
    const fitsSingly = ({ from, to }: Interval) => (to - from) / frameMs < 0.9 * mostFrames;
    const load = ({ from, to }: Interval) => {
      const points = fitsSingly({ from, to }) ? mostFrames : buckets;
      const query = { from: iso(from), to: iso(to), points, metrics: only };
      return get<History>(apiUrl(path`channels/${name}/history`, query), abort.signal);
    };
    const interval = intervalOf(wanted, serverNow());
    const feed =
      interval.to > serverNow() - 15 * second ? new LiveFeed(id, "last" in wanted ? Infinity : wanted.to, load) : undefined;

    let retry: number | undefined;

    setLoading(true);
    load(interval)
      .then((history) => {
        // A long range of a young channel comes as single frames, but cannot go on growing that way.
        const leastStepMs = feed && !fitsSingly(interval) ? Math.ceil((interval.to - interval.from) / buckets) : 0;
        const loaded = new Timeline(wanted, metrics.split(","), frameMs, history, leastStepMs);
        feed?.attach(loaded);
        setTimeline(loaded);
        setError(undefined);
        setLoading(false);
      })
      .catch((failure: unknown) => {
        feed?.stop();
        if (abort.signal.aborted) return;
        setError(failure as Error);
        retry = setTimeout(() => setAttempt(attempt + 1), 5 * second);
      });

    return () => {
      abort.abort();
      clearTimeout(retry);
      feed?.stop();
    };
  }, [id, name, metrics, only, frameMs, rangeKey, connection, attempt]);

  return { timeline, error, loading };
}

/** Brings a timeline the frames that came after its history, starting with those that arrive while that loads. */
class LiveFeed {
  private readonly startedAt = serverNow();
  private readonly early: LiveFrame[] = [];
  private readonly timers: number[] = [];
  private readonly unsubscribe: () => void;
  private timeline: Timeline | undefined;
  private firstTime: number | undefined;
  private nextDraw: number | undefined;

  constructor(
    channelId: number,
    private readonly until: number,
    private readonly load: (interval: Interval) => Promise<History>,
  ) {
    this.unsubscribe = frames.subscribe(channelId, (frame) => {
      if (frame.time > until) return;
      this.firstTime ??= frame.time;
      if (this.timeline) this.timeline.addFrame(frame);
      else this.early.push(frame);
    });
  }

  attach(timeline: Timeline): void {
    const storedUntil = timeline.points.at(-1)?.time ?? 0;
    this.timeline = timeline;
    for (const frame of this.early.splice(0)) timeline.addFrame(frame);
    this.draw(timeline);

    this.timers.push(...seamDelaysMs.map((delay) => setTimeout(() => void this.mend(timeline, storedUntil), delay)));
  }

  /** The seam ends at the first live frame, which for a channel that is catching up lies far in the past. */
  private async mend(timeline: Timeline, storedUntil: number): Promise<void> {
    const to = Math.min(this.until, this.firstTime ?? Infinity, this.startedAt + second);
    const from = Math.max(storedUntil, to - 15 * second);
    // A failure leaves the seam showing as a gap, which is the truth; the next reconnection loads it all again.
    const history = from < to ? await this.load({ from, to }).catch(() => null) : null;
    if (history) timeline.fill(history);
  }

  /** Up to ten times a second, but for at most a fifth of the time, so that a slow machine still reads its socket. */
  private draw(timeline: Timeline): void {
    const started = performance.now();
    timeline.advance();
    const pause = Math.max(timeline.stepMs > second ? second : 100, 4 * (performance.now() - started));
    this.nextDraw = setTimeout(() => this.draw(timeline), pause);
  }

  stop(): void {
    clearTimeout(this.nextDraw);
    this.unsubscribe();
    this.timers.forEach((timer) => clearTimeout(timer));
  }
}
