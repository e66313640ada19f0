import type { ComponentChildren } from "preact";
import { useEffect, useState } from "preact/hooks";
import { alarmHref, titleOf, toIncidents } from "../alarms/incidents";
import { iso, withQuery } from "../api/client";
import type { State } from "../api/types";
import { formatExactDuration, formatNumber, formatTime, hour, minute, second } from "../ui/format";
import { stateTitles } from "../ui/StateBadge";
import { formatTick } from "./plot";
import { showInterval, type Interval } from "./range";
import type { Timeline } from "./timeline";
import { mostMarks, useAlarms, useEvents } from "./useMarks";
import { useSegments } from "./useSegments";

/** Beyond this, segments are too narrow to tell apart, and the row of states says all that they would. */
const longestSegmentSpan = 6 * minute;

/** The channel's state, segments, alarms and events on one time axis. What was not measured stays hatched. */
export function Strips({ channel, timeline }: { channel: string; timeline: Timeline }) {
  const [, redraw] = useState(0);
  useEffect(() => timeline.subscribe(() => redraw((count) => count + 1)), [timeline]);

  const interval = timeline.interval;
  const span = interval.to - interval.from;
  const segments = useSegments(channel, span <= longestSegmentSpan ? timeline : undefined);
  const alarms = useAlarms(channel, timeline);
  const inView = ({ from, to }: Interval) => to > interval.from && from < interval.to;
  const events = useEvents(channel, timeline).filter(inView);

  const place = ({ from, to }: Interval) => {
    const left = Math.max(0, (from - interval.from) / span);
    return { left: `${100 * left}%`, width: `${100 * (Math.min(1, (to - interval.from) / span) - left)}%` };
  };
  const bar = (part: Interval, state: State | undefined, title: string) =>
    inView(part) && (
      <button key={part.from} tabIndex={-1} data-state={state} style={place(part)} title={title} onClick={() => zoomTo(part)} />
    );

  return (
    <section class="card strips" aria-label="Timeline">
      <Strip title="State" look="hatched">
        {stateRuns(timeline).map((run) =>
          bar(
            run,
            run.state,
            `${stateTitles[run.state]} from ${formatTime(run.from)} for ${formatExactDuration(run.to - run.from)}`,
          ),
        )}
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
      <Strip title="Alarms" look="">
        {toIncidents(alarms.items).map((incident) => {
          const part = { from: incident.start, to: incident.end ?? interval.to };
          const { lead } = incident;
          return (
            inView(part) && (
              <a
                key={lead.id}
                href={alarmHref(lead)}
                data-state={lead.severity}
                style={place(part)}
                title={`${titleOf(incident)}, ${formatTime(part.from)}`}
              >
                {part.to - part.from > span / 30 && titleOf(incident)}
              </a>
            )
          );
        })}
      </Strip>
      {events.length > 0 && (
        <Strip title="Events" look="events">
          {events.map((event) => bar(event, undefined, event.text))}
        </Strip>
      )}
      <footer class="muted">
        <time>{formatEnd(interval.from, span)}</time>
        <span>
          {timeline.stepMs === 0 ? "Every frame" : `Min, mean and max of each ${formatExactDuration(timeline.stepMs)}`}
          {alarms.more && (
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

function Strip({ title, look, children }: { title: string; look: string; children: ComponentChildren }) {
  return (
    <>
      <h3>{title}</h3>
      <div class={`strip ${look}`} role="group" aria-label={title}>
        {children}
      </div>
    </>
  );
}

const formatEnd = (time: number, span: number) =>
  span > hour ? formatTime(time).slice(0, 16) : formatTick(time, span < 5 * second ? 1 : second);

function zoomTo({ from, to }: Interval): void {
  const margin = Math.max(second / 2, (to - from) / 4);
  showInterval(from - margin, to + margin);
}

/** Joins neighbouring points of one state. */
function stateRuns(timeline: Timeline) {
  const runs: (Interval & { state: State })[] = [];
  timeline.points.forEach((point, index) => {
    const before = timeline.points[index - 1];
    const run = before && !timeline.hasGap(before, point) ? runs.at(-1) : undefined;
    if (run) run.to = point.time;
    if (run?.state === point.state) run.to += timeline.pointMs;
    else runs.push({ from: point.time, to: point.time + timeline.pointMs, state: point.state });
  });
  return runs;
}
