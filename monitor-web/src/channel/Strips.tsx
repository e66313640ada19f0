import type { ComponentChildren } from "preact";
import { useEffect, useState } from "preact/hooks";
import { alarmHref, titleOf, toIncidents } from "../alarms/incidents";
import { useAlarmChanges } from "../alarms/useAlarmChanges";
import { apiUrl, iso, withQuery, type List } from "../api/client";
import type { Alarm, State } from "../api/types";
import { useResource } from "../api/useResource";
import { formatDuration, formatExactDuration, formatNumber, formatTime, minute, second } from "../ui/format";
import { stateTitles } from "../ui/StateBadge";
import { formatTick } from "./plot";
import { showInterval, type Interval } from "./range";
import type { Timeline } from "./timeline";
import { useSegments } from "./useSegments";

const mostAlarms = 200;

/** Beyond this, segments are narrower than a pixel, and the row of states says all that they would. */
const longestSegmentSpan = 6 * minute;

/** The channel's state, segments and alarms on one time axis. What was not measured stays hatched. */
export function Strips({ channel, timeline }: { channel: string; timeline: Timeline }) {
  const [, redraw] = useState(0);
  useEffect(() => timeline.subscribe(() => redraw((count) => count + 1)), [timeline]);

  const interval = timeline.interval;
  const span = interval.to - interval.from;
  const segments = useSegments(channel, span <= longestSegmentSpan ? timeline : undefined);
  const alarms = useAlarms(channel, timeline);
  const place = ({ from, to }: Interval) => {
    const left = Math.max(0, (from - interval.from) / span);
    return { left: `${100 * left}%`, width: `${100 * (Math.min(1, (to - interval.from) / span) - left)}%` };
  };
  const inView = ({ from, to }: Interval) => to > interval.from && from < interval.to;
  const bar = (part: Interval & { state: State }, title: string, children?: ComponentChildren) => (
    <button key={part.from} tabIndex={-1} data-state={part.state} style={place(part)} title={title} onClick={() => zoomTo(part)}>
      {children}
    </button>
  );

  return (
    <section class="card strips" aria-label="Timeline">
      <h3>State</h3>
      <div class="strip hatched" role="group" aria-label="State">
        {stateRuns(timeline)
          .filter(inView)
          .map((run) =>
            bar(run, `${stateTitles[run.state]} from ${formatTime(run.from)} for ${formatExactDuration(run.to - run.from)}`),
          )}
      </div>
      {span <= longestSegmentSpan && (
        <>
          <h3 title="50 frames each, coloured by their alarms and their packet-loss measure (PLMS)">Segments</h3>
          <div class="strip hatched segments" role="group" aria-label="Segments">
            {segments
              .filter(inView)
              .map((segment) =>
                bar(
                  segment,
                  `${stateTitles[segment.state]}: PLMS ${formatNumber(segment.plms)}, ${segment.frames} frames from ${formatNumber(segment.first_frame)}`,
                ),
              )}
          </div>
        </>
      )}
      <h3>Alarms</h3>
      <div class="strip" role="group" aria-label="Alarms">
        {toIncidents(alarms?.items ?? []).map((incident) => {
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
                {titleOf(incident)}
              </a>
            )
          );
        })}
      </div>
      <footer class="muted">
        <time>{formatEnd(interval.from, span)}</time>
        <span>
          {timeline.stepMs === 0
            ? "Every frame"
            : `Min, mean and max of each ${timeline.stepMs < minute ? formatExactDuration(timeline.stepMs) : formatDuration(timeline.stepMs)}`}
          {alarms?.next_cursor && (
            <>
              {" · "}
              <a href={withQuery("/alarms", { channel, from: iso(interval.from), to: iso(interval.to) })}>
                more alarms than the {mostAlarms} drawn
              </a>
            </>
          )}
        </span>
        <time>{formatEnd(interval.to, span)}</time>
      </footer>
    </section>
  );
}

const formatEnd = (time: number, span: number) =>
  span > 60 * minute ? formatTime(time).slice(0, 16) : formatTick(time, span / 5 < second ? 1 : second);

function zoomTo({ from, to }: Interval): void {
  const margin = (to - from) / 4;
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

function useAlarms(channel: string, timeline: Timeline) {
  const { from, to } = timeline.interval;
  const live = "last" in timeline.range;
  // A live range's start is rounded, so that the address of the list does not change on every draw.
  const grain = live ? 10 * (to - from) : 1;
  const query = { channel, from: iso(Math.floor(from / grain) * grain), to: live ? null : iso(to), limit: mostAlarms };
  const { data, reload } = useResource<List<Alarm>>(apiUrl("alarms", query));
  useAlarmChanges(reload);
  return data;
}
