import { durationOf } from "../alarms/incidents";
import { catalog, kindTitle } from "../api/catalog";
import type { Note } from "../api/types";
import { capitalise, formatExactDuration, formatTime } from "../ui/format";
import type { Interval } from "./range";
import { Bar, overlaps, partOf, Strip } from "./Strip";
import type { Timeline } from "./timeline";

/**
 * A strip for each metric whose values are names, such as the scene. A bucket that holds several is "mixed". It is no component,
 * since one would not be drawn again when only the timeline's points change.
 */
export function labelStrips(timeline: Timeline, interval: Interval) {
  return catalog.value.metrics.map(({ name, title, labels }) => {
    const column = timeline.metrics.indexOf(name);
    if (!labels || column < 0) return null;
    const runs = timeline.runs(({ min, max }) => {
      const code = min[column] ?? NaN;
      if (Number.isNaN(code)) return undefined;
      return code === max[column] ? labels[code] : "mixed";
    });
    return (
      <Strip key={name} title={title} look="hatched labels">
        {runs.map(
          ({ value, ...run }) =>
            value && (
              <Bar
                key={run.from}
                part={run}
                interval={interval}
                look={`is-${value}`}
                label={capitalise(value)}
                title={`${capitalise(value)} from ${formatTime(run.from)} for ${formatExactDuration(run.to - run.from)}`}
              />
            ),
        )}
      </Strip>
    );
  });
}

/** What passed a threshold and was explained by the programme. Notes that overlap take a row each, so that all can be read. */
export function NoteStrips({ notes, interval }: { notes: Note[]; interval: Interval }) {
  const rows: Note[][] = [];
  for (const note of [...notes].reverse().filter((one) => overlaps(partOf(one, interval), interval))) {
    const free = rows.find((row) => !row.some((other) => overlaps(partOf(other, interval), partOf(note, interval))));
    if (free) free.push(note);
    else rows.push([note]);
  }
  const bar = (note: Note) => {
    const text = `${kindTitle(note.kind)}: ${note.reason}`;
    const title = `${text}, from ${formatTime(note.started_at)} for ${formatExactDuration(durationOf(note))}`;
    return <Bar key={note.id} part={partOf(note, interval)} interval={interval} label={text} title={title} />;
  };
  return (
    <>
      {rows.map((row, index) => (
        <Strip key={index} title="Notes" look="notes">
          {row.map(bar)}
        </Strip>
      ))}
    </>
  );
}
