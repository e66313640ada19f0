import { CalendarRange, ChevronLeft, ChevronRight, Download, Link, Pause, Play, ZoomIn, ZoomOut } from "lucide-preact";
import { useState } from "preact/hooks";
import { apiUrl, iso, path, withQuery } from "../api/client";
import { address, parameter, setParameters } from "../app/router";
import { now, serverNow } from "../live/link";
import { Button } from "../ui/Button";
import { CopyButton } from "../ui/CopyButton";
import { day, formatDuration, formatExactDuration, formatLocalTime, formatZone } from "../ui/format";
import { Warning } from "../ui/Notice";
import { SearchBox } from "../ui/SearchBox";
import { TimesDialog } from "../ui/TimesDialog";
import { intervalOf, isCutShort, longestRange, showInterval, showLast, spans, type Range } from "./range";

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
        <Button label="Zoom out" icon={ZoomOut} compact disabled={span >= longestRange} onClick={shift(-1, 1)} />
        <Button label="Zoom in" icon={ZoomIn} compact onClick={shift(1 / 3, -1 / 3)} />
        <Button label="Later" icon={ChevronRight} compact disabled={live} onClick={shift(0.5, 0.5)} />
      </div>
      <Button label={live ? "Pause" : "Go live"} icon={live ? Pause : Play} onClick={live ? shift(0, 0) : resume} />
      <Button
        label={live ? "Choose times" : `${formatLocalTime(from)} + ${formatExactDuration(span)} (${formatZone(from)})`}
        icon={CalendarRange}
        compact={live}
        onClick={() => setPicking(true)}
      />
      {live && <span class="muted">{formatZone(to)}</span>}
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
      {isCutShort() && (
        <Warning>
          The address asks for more than the {formatDuration(longestRange)} that can be shown at once. These are the last of them.
        </Warning>
      )}
      {picking && (
        <TimesDialog initial={{ from, to }} longestMs={longestRange} onChoose={showInterval} onClose={() => setPicking(false)} />
      )}
    </div>
  );
}
