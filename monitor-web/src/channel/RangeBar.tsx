import { CalendarRange, ChevronLeft, ChevronRight, Download, Link, Pause, Play, ZoomIn, ZoomOut } from "lucide-preact";
import { useState } from "preact/hooks";
import { apiUrl, iso, path, withQuery } from "../api/client";
import { address, parameter, setParameters } from "../app/router";
import { now, serverNow } from "../live/link";
import { Button } from "../ui/Button";
import { CopyButton } from "../ui/CopyButton";
import { Dialog } from "../ui/Dialog";
import { day, formatExactDuration, formatTime, localIso } from "../ui/format";
import { SearchBox } from "../ui/SearchBox";
import { intervalOf, showInterval, showLast, spans, type Interval, type Range } from "./range";

/** The most that `frames.csv` gives at once. */
const longestTable = 7 * day;

export function RangeBar({ channel, range }: { channel: string; range: Range }) {
  const [picking, setPicking] = useState(false);
  const live = "last" in range;
  const { from, to } = intervalOf(range, now.value);
  const span = to - from;

  /** Moves the ends by shares of the span, and no further into the future than the present. */
  const shift = (start: number, end: number) => () => {
    const current = intervalOf(range, serverNow());
    const overshoot = Math.max(0, current.to + end * span - Math.max(current.to, serverNow()));
    showInterval(current.from + start * span - overshoot, current.to + end * span - overshoot);
  };
  const resume = () => showLast(spans.find(({ ms }) => ms >= span)?.name ?? "30d");
  // The link fixes the interval, so that it shows the same to whoever opens it later.
  const shared = () =>
    location.origin +
    withQuery(location.pathname, { ...Object.fromEntries(address.value.searchParams), last: null, from: iso(from), to: iso(to) });

  return (
    <div class="toolbar range-bar">
      <div class="joined" role="group" aria-label="Live range">
        {spans.map(({ name, ms }) => (
          <Button key={name} label={name} pressed={live && ms === span} onClick={() => showLast(name)} />
        ))}
      </div>
      <div class="joined">
        <Button label="Earlier" icon={ChevronLeft} compact onClick={shift(-0.5, -0.5)} />
        <Button label="Zoom out" icon={ZoomOut} compact onClick={shift(-1, 1)} />
        <Button label="Zoom in" icon={ZoomIn} compact onClick={shift(1 / 3, -1 / 3)} />
        <Button label="Later" icon={ChevronRight} compact disabled={live} onClick={shift(0.5, 0.5)} />
      </div>
      <Button label={live ? "Pause" : "Go live"} icon={live ? Pause : Play} onClick={live ? shift(0, 0) : resume} />
      <Button
        label={live ? "Choose times" : `${formatTime(from)} + ${formatExactDuration(span)}`}
        icon={CalendarRange}
        compact={live}
        onClick={() => setPicking(true)}
      />
      <div class="toolbar end">
        <SearchBox
          label="Find a metric"
          value={parameter("metric") ?? ""}
          onInput={(metric) => setParameters({ metric }, { replace: true })}
        />
        <CopyButton label="Copy a link to these times" icon={Link} text={shared} />
        <Button
          label={span > longestTable ? "Zoom in to 7 days to download the frames" : "Download the frames as CSV"}
          icon={Download}
          compact
          disabled={span > longestTable}
          href={apiUrl(path`channels/${channel}/frames.csv`, { from: iso(from), to: iso(to) })}
          download
        />
      </div>
      {picking && <TimesDialog initial={{ from, to }} onClose={() => setPicking(false)} />}
    </div>
  );
}

function TimesDialog({ initial, onClose }: { initial: Interval; onClose: () => void }) {
  const [times, setTimes] = useState({ From: localIso(initial.from).slice(0, 19), To: localIso(initial.to).slice(0, 19) });
  const submit = () => {
    const from = Date.parse(times.From);
    const to = Date.parse(times.To);
    if (!(from < to)) throw new Error("The end must come after the start.");
    showInterval(from, to);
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
      <p class="muted">In {Intl.DateTimeFormat().resolvedOptions().timeZone} time, and at most 31 days apart.</p>
    </Dialog>
  );
}
