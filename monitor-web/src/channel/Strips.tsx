import { useEffect, useState } from "preact/hooks";
import { titleOf } from "../alarms/incidents";
import { iso, withQuery } from "../api/client";
import type { State } from "../api/types";
import { TransportStrips } from "../transport/TransportStrips";
import { formatExactDuration, formatNumber, formatTime, hour, second } from "../ui/format";
import { stateTitles } from "../ui/StateBadge";
import { labelStrips, NoteStrips } from "./ContextStrips";
import { formatTick } from "./plot";
import type { Interval } from "./range";
import { AlarmStrip, Bar, overlaps, partOf, Strip } from "./Strip";
import { describeAccount } from "./timeAccount";
import type { Timeline } from "./timeline";
import { mostMarks, useEvents, useIncidents, useNotes } from "./useMarks";
import { longestSegmentSpan, useSegments } from "./useSegments";

/** The channel's state, segments, scenes, alarms, notes and events on one time axis. What was not measured stays hatched. */
export function Strips({ channel, timeline }: { channel: string; timeline: Timeline }) {
  const [, redraw] = useState(0);
  useEffect(() => timeline.subscribe(() => redraw((count) => count + 1)), [timeline]);

  const interval = timeline.interval;
  const span = interval.to - interval.from;
  const segments = useSegments(channel, span <= longestSegmentSpan ? timeline : undefined);
  const { items: incidents, more } = useIncidents(channel, timeline);
  const notes = useNotes(channel, timeline);
  const events = useEvents(channel, timeline).filter((event) => overlaps(event, interval));

  const bar = (part: Interval, state: State | undefined, title: string) => (
    <Bar key={part.from} part={part} interval={interval} state={state} title={title} />
  );

  return (
    <section class="card strips" aria-label="Timeline">
      <Strip title="State" look="hatched">
        {timeline
          .runs(({ state }) => state)
          .map((run) =>
            bar(
              run,
              run.value,
              `${stateTitles[run.value]} from ${formatTime(run.from)} for ${formatExactDuration(run.to - run.from)}`,
            ),
          )}
        {incidents
          .filter(({ kind }) => kind === "no_video" || kind === "scrambled")
          .map((outage) => (
            <Bar
              key={outage.id}
              part={partOf(outage, interval)}
              interval={interval}
              state={outage.severity}
              title={titleOf(outage)}
            />
          ))}
      </Strip>
      {span <= longestSegmentSpan && (
        <Strip title="Segments" look="hatched segments">
          {segments.map((segment) =>
            bar(
              segment,
              segment.state,
              `${stateTitles[segment.state]}; PLMS ${formatNumber(segment.plms)} (${segment.plms_state}); ${segment.frames} frames from ${formatNumber(segment.first_frame)}`,
            ),
          )}
        </Strip>
      )}
      {labelStrips(timeline, interval)}
      <AlarmStrip title="Alarms" incidents={incidents} interval={interval} />
      <NoteStrips notes={notes.items} interval={interval} />
      {events.length > 0 && (
        <Strip title="Events" look="events">
          {events.map((event) => bar(event, undefined, event.text))}
        </Strip>
      )}
      <TransportStrips channel={channel} timeline={timeline} incidents={incidents} />
      <footer class="muted">
        <time>{formatEnd(interval.from, span)}</time>
        <span>
          {timeline.stepMs === 0 ? "Every frame" : `Min, mean and max of each ${formatExactDuration(timeline.stepMs)}`}
          {describeTime(timeline)}
          {notes.more && ` · the latest ${mostMarks} notes`}
          {more && (
            <>
              {" · "}
              <a href={withQuery("/alarms", { channel, from: iso(interval.from), to: iso(interval.to) })}>
                more alarms than the {mostMarks} drawn
              </a>
            </>
          )}
        </span>
        <time>{formatEnd(interval.to, span)}</time>
      </footer>
    </section>
  );
}

/** A short range that moves has left behind the time that was counted. */
const describeTime = ({ time, range }: Timeline) =>
  !time || ("last" in range && range.last < hour) ? "" : ` · ${describeAccount(time)}`;

const formatEnd = (time: number, span: number) =>
  span > hour ? formatTime(time).slice(0, 16) : formatTick(time, span < 5 * second ? 1 : second);
