import type { Incident, State } from "../api/types";
import type { Interval } from "../channel/range";
import { formatTime, second } from "../ui/format";
import { errorsIn } from "./errors";
import { formatRate, type Stretch } from "./transport";

/** Damage shows a little after the packets that cause it, and later still behind a box. */
const decoderDelayMs = 3 * second;

/** The faults that a network can cause. Blur or a wrong exposure come from elsewhere, whatever the transport does. */
export const isDamage = ({ origin, kind }: Incident) => origin === "transmission" && kind !== "transport" && kind !== "scrambled";

export function stateOf(stretch: Stretch): State {
  if (stretch.faults > 0 || stretch.packets === 0) return "red";
  if (stretch.socket_drops > 0) return "unknown";
  return errorsIn(stretch.counts).length > 0 ? "yellow" : "green";
}

export function describe(stretch: Stretch): string {
  const errors = errorsIn(stretch.counts).map(([title, count]) => `${title}: ${count}`);
  const verdict = stretch.packets === 0 ? "No packets" : errors.join(", ") || (stretch.faults > 0 ? "Errors" : "No errors");
  return [verdict, stretch.scrambled && "scrambled", formatRate(stretch.kbps), formatTime(stretch.from)]
    .filter(Boolean)
    .join(" · ");
}

const near = (part: Interval, time: number) => part.to > time - decoderDelayMs && part.from < time + second;

/**
 * Whose fault some damage is, going by what happened as it began. `feed` is what the channel that a box is tuned to showed: its
 * damage, and whether it was being decoded then.
 */
export function blame(start: number, stretches: Stretch[], feed?: { damage: Interval[]; decoded: Interval[] }): string | null {
  const around = stretches.filter((stretch) => near(stretch, start));
  if (around.some((stretch) => stateOf(stretch) === "red")) return "came with transport errors: look at the network";
  if (!around.some((stretch) => stretch.to >= start) || around.some((stretch) => stretch.socket_drops > 0)) return null;
  if (!feed || feed.damage.some((part) => near(part, start))) return "came in a clean transport stream: look at the source";
  return feed.decoded.some((part) => part.from <= start && start <= part.to)
    ? "is not in the feed: look at the box and its own link"
    : "came in a clean transport stream, which was not being decoded: look at the source or the box";
}
