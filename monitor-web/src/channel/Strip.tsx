import type { ComponentChildren } from "preact";
import { alarmHref, durationOf, endOf, isGoingOn, startOf, titleOf } from "../alarms/incidents";
import type { Fault, Incident, State } from "../api/types";
import { formatTime, second } from "../ui/format";
import { showInterval, type Interval } from "./range";

export const overlaps = (part: Interval, interval: Interval) => part.to > interval.from && part.from < interval.to;

/** One row of the timeline. */
export function Strip({ title, look, children }: { title: string; look: string; children: ComponentChildren }) {
  return (
    <>
      <h3>{title}</h3>
      <div class={`strip ${look}`} role="group" aria-label={title}>
        {children}
      </div>
    </>
  );
}

interface BarProps {
  part: Interval;
  /** What the whole strip spans. */
  interval: Interval;
  state?: State;
  title: string;
  /** A class, for a bar that has no state. */
  look?: string;
  /** Written in the bar, if it is wide enough. */
  label?: string;
}

/** Where a fault lies on a strip. One that is going on reaches the strip's end. */
export const partOf = (fault: Fault, interval: Interval): Interval => ({
  from: startOf(fault),
  to: endOf(fault) ?? (isGoingOn(fault) ? interval.to : startOf(fault) + durationOf(fault)),
});

const fitsText = (part: Interval, interval: Interval) => part.to - part.from > (interval.to - interval.from) / 30;

/** A stretch of a strip. A click zooms to it. */
export function Bar({ part, interval, state, title, look, label }: BarProps) {
  if (!overlaps(part, interval)) return null;
  return (
    <button
      tabIndex={-1}
      class={look}
      data-state={state}
      style={place(part, interval)}
      title={title}
      onClick={() => zoomTo(part)}
    >
      {fitsText(part, interval) && label}
    </button>
  );
}

export function AlarmStrip({ title, incidents, interval }: { title: string; incidents: Incident[]; interval: Interval }) {
  return (
    <Strip title={title} look="">
      {incidents.map((incident) => {
        const part = partOf(incident, interval);
        return (
          overlaps(part, interval) && (
            <a
              key={incident.id}
              href={alarmHref(incident.lead_alarm)}
              data-state={incident.severity}
              style={place(part, interval)}
              title={`${titleOf(incident)}, ${formatTime(part.from)}`}
            >
              {fitsText(part, interval) && titleOf(incident)}
            </a>
          )
        );
      })}
    </Strip>
  );
}

function place({ from, to }: Interval, interval: Interval) {
  const span = interval.to - interval.from;
  const left = Math.max(0, (from - interval.from) / span);
  return { left: `${100 * left}%`, width: `${100 * (Math.min(1, (to - interval.from) / span) - left)}%` };
}

function zoomTo({ from, to }: Interval): void {
  const margin = Math.max(second / 2, (to - from) / 4);
  showInterval(from - margin, to + margin);
}
