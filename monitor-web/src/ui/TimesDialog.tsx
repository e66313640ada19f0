import { useState } from "preact/hooks";
import { Dialog } from "./Dialog";
import { formatDuration, formatZone, localIso } from "./format";

interface Props {
  initial: { from: number; to: number };
  longestMs?: number;
  onChoose: (from: number, to: number) => void;
  onClose: () => void;
}

export function TimesDialog({ initial, longestMs = Infinity, onChoose, onClose }: Props) {
  const [times, setTimes] = useState({ From: localIso(initial.from).slice(0, 19), To: localIso(initial.to).slice(0, 19) });
  const submit = () => {
    const from = Date.parse(times.From);
    const to = Date.parse(times.To);
    if (!(from < to)) throw new Error("The end must come after the start.");
    if (to - from > longestMs) {
      throw new Error(`These times are ${formatDuration(to - from)} apart; the most is ${formatDuration(longestMs)}.`);
    }
    onChoose(from, to);
  };
  return (
    <Dialog title="Choose times" action="Show" onSubmit={submit} onClose={onClose}>
      {Object.entries(times).map(([name, value]) => (
        <label key={name} class="field">
          {name}
          <input
            type="datetime-local"
            step={1}
            required
            value={value}
            onInput={(event) => setTimes({ ...times, [name]: event.currentTarget.value })}
          />
        </label>
      ))}
      <p class="muted">
        In {Intl.DateTimeFormat().resolvedOptions().timeZone} time, {formatZone(Date.parse(times.From) || initial.from)}.
      </p>
    </Dialog>
  );
}
