import type { Answer } from "../api/types";
import { formatExactDuration, second } from "../ui/format";

/** The seconds of a range, by what became of them. */
export type TimeAccount = NonNullable<Answer<"TimeAccount">>;

export function describeAccount(time: TimeAccount): string {
  const kinds = [
    ["analysed", time.analyzed_s],
    ["no picture", time.outage_s],
    ["lost by the rig", time.gap_s],
    ["not watched", time.unscheduled_s],
  ] as const;
  return kinds
    .filter(([, seconds]) => seconds > 0)
    .map(([kind, seconds]) => `${kind} ${formatExactDuration(seconds * second)}`)
    .join(", ");
}
