import { CircleCheck, CircleHelp, OctagonX, TriangleAlert } from "lucide-preact";
import type { State } from "../api/types";

const icons = { green: CircleCheck, yellow: TriangleAlert, red: OctagonX, unknown: CircleHelp };

export const stateTitles: Record<State, string> = { green: "OK", yellow: "Yellow", red: "Red", unknown: "Unknown" };

/** Each state has its own shape, so that colour is never the only sign. */
export function StateIcon({ state }: { state: State }) {
  const Icon = icons[state];
  return <Icon aria-hidden />;
}

export function StateBadge({ state, label }: { state: State; label?: string }) {
  return (
    <span class="badge" data-state={state}>
      <StateIcon state={state} />
      {label ?? stateTitles[state]}
    </span>
  );
}
