import { endOf, startOf, titleOf } from "../alarms/incidents";
import type { Incident } from "../api/types";
import { parameter, setParameters } from "../app/router";
import { AlarmStrip, Bar, Strip } from "../channel/Strip";
import type { Timeline } from "../channel/timeline";
import { useIncidents } from "../channel/useMarks";
import { longestSegmentSpan, useSegments } from "../channel/useSegments";
import { channels } from "../live/store";
import { formatTime } from "../ui/format";
import { byName, Select } from "../ui/Select";
import { blame, describe, isDamage, stateOf } from "./diagnosis";
import { useStretches } from "./transport";

interface Props {
  channel: string;
  timeline: Timeline;
  /** The channel's own. */
  incidents: Incident[];
}

/**
 * Transport errors under the picture's alarms, and what the two say together. A box has no transport stream of its own, so its
 * page borrows that of the channel which it is tuned to.
 */
export function TransportStrips({ channel, timeline, incidents }: Props) {
  const feed = parameter("feed") || null;
  const { interval } = timeline;
  const stretches = useStretches(feed ?? channel, timeline);
  const feedIncidents = useIncidents(feed, timeline).items;
  const decoded = useSegments(feed ?? channel, feed && interval.to - interval.from <= longestSegmentSpan ? timeline : undefined);

  const damage = feedIncidents.filter(isDamage).map((incident) => ({ from: startOf(incident), to: endOf(incident) ?? Infinity }));
  const latest = incidents.find((incident) => isDamage(incident) && startOf(incident) >= interval.from);
  const verdict = latest && blame(startOf(latest), stretches, feed ? { damage, decoded } : undefined);
  const others = channels.value.filter(({ name }) => name !== channel);

  return (
    <>
      {feed && <AlarmStrip title="Feed's alarms" incidents={feedIncidents} interval={interval} />}
      {(feed !== null || stretches.length > 0) && (
        <Strip title={feed ? "Feed's transport" : "Transport"} look="hatched">
          {stretches.map((stretch) => (
            <Bar key={stretch.from} part={stretch} interval={interval} state={stateOf(stretch)} title={describe(stretch)} />
          ))}
        </Strip>
      )}
      {(verdict ?? others.length > 0) && (
        <div class="toolbar diagnosis">
          <span role="status">{verdict && `${titleOf(latest)} at ${formatTime(latest.started_at).slice(11)} ${verdict}.`}</span>
          <Select
            label="Compare with the channel that feeds this one"
            any="Compare with its feed…"
            value={feed}
            options={byName(others)}
            onChange={(name) => setParameters({ feed: name || null }, { replace: true })}
          />
        </div>
      )}
    </>
  );
}
