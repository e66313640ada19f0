import { durationOf } from "../alarms/incidents";
import { catalog, kindTitle } from "../api/catalog";
import type { Note } from "../api/types";
import { capitalise, formatExactDuration, formatTime } from "../ui/format";
import { Bar, overlaps, partOf, Strip } from "./Strip";
import type { Timeline } from "./timeline";

/** A strip for each metric whose values are names, such as the scene. A bucket that holds several is "mixed". */
export function LabelStrips({ timeline }: { timeline: Timeline }) {
  const { interval } = timeline;
  const strips = catalog.value.metrics.map(({ name, title, labels }) => {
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
  return <>{strips}</>;
}

/** What passed a threshold and was explained by the programme. Shorter notes are drawn over longer ones. */
export function NoteStrip({ notes, timeline }: { notes: Note[]; timeline: Timeline }) {
  const { interval } = timeline;
  const shown = notes.filter((note) => overlaps(partOf(note, interval), interval)).sort((a, b) => durationOf(b) - durationOf(a));
  if (shown.length === 0) return null;
  return (
    <Strip title="Notes" look="notes">
      {shown.map((note) => {
        const text = `${kindTitle(note.kind)}: ${note.reason}`;
        const title = `${text}, from ${formatTime(note.started_at)} for ${formatExactDuration(durationOf(note))}`;
        return <Bar key={note.id} part={partOf(note, interval)} interval={interval} label={text} title={title} />;
      })}
    </Strip>
  );
}
