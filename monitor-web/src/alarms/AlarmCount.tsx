import { channels } from "../live/store";
import { toIncidents } from "./incidents";

/** How many open faults nobody has acknowledged. */
export function AlarmCount() {
  const waiting = channels.value.flatMap(({ alarms }) => toIncidents(alarms.filter((alarm) => !alarm.acknowledgement)));
  if (waiting.length === 0) return null;
  const state = waiting.some(({ lead }) => lead.severity === "red") ? "red" : "yellow";
  return (
    <span class="count" data-state={state} title="Open and not acknowledged">
      {waiting.length}
    </span>
  );
}
