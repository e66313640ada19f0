import { channels } from "../live/store";

/** How many open incidents nobody has acknowledged. */
export function AlarmCount() {
  const waiting = channels.value.flatMap(({ incidents }) => incidents.filter((incident) => !incident.acknowledgement));
  if (waiting.length === 0) return null;
  const state = waiting.some(({ severity }) => severity === "red") ? "red" : "yellow";
  return (
    <span class="count" data-state={state} title="Open and not acknowledged">
      {waiting.length}
    </span>
  );
}
