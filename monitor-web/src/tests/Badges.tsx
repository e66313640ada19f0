import { LoaderCircle } from "lucide-preact";
import { StateBadge } from "../ui/StateBadge";
import { capitalise } from "../ui/format";
import type { Verdict } from "./runs";

const states = { passed: "green", failed: "red", error: "unknown" } as const;

export function VerdictBadge({ verdict }: { verdict: Verdict | null }) {
  return verdict ? (
    <StateBadge state={states[verdict]} label={capitalise(verdict)} />
  ) : (
    <span class="badge running" data-state="unknown">
      <LoaderCircle aria-hidden />
      Running
    </span>
  );
}

export function Tags({ tags }: { tags: Record<string, string> }) {
  return (
    <span class="tags">
      {Object.entries(tags).map(([key, value]) => (
        <span key={key}>
          <span class="muted">{key}</span> {value}
        </span>
      ))}
    </span>
  );
}
