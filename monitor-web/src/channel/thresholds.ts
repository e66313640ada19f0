import { useMemo } from "preact/hooks";
import { catalog } from "../api/catalog";
import type { Severity } from "../api/types";
import { useResource } from "../api/useResource";
import { channelSettingsUrl, type Settings } from "../settings/settings";
import { minute } from "../ui/format";

export interface Threshold {
  severity: Severity;
  value: number;
  /** Values below it are bad, and not those above. */
  below: boolean;
}

/** The thresholds in force on a channel, by metric. */
export function useThresholds(channel: string): ReadonlyMap<string, Threshold[]> {
  const rules = useResource<Settings>(channelSettingsUrl(channel), minute / 2).data?.effective.alarms;
  const { kinds } = catalog.value;

  return useMemo(() => {
    const byMetric = new Map<string, Threshold[]>();
    for (const { name, metric, direction } of kinds) {
      const rule = rules?.[name];
      if (metric === null || !rule?.enabled) continue;
      const line = (severity: Severity, value: number | null | undefined, below: boolean) =>
        typeof value === "number" ? [{ severity, value, below }] : [];
      byMetric.set(metric, [
        ...line("yellow", rule.yellow, direction === "below"),
        ...line("yellow", rule.yellow_below, true),
        ...line("red", rule.red, direction === "below"),
        ...line("red", rule.red_below, true),
      ]);
    }
    return byMetric;
  }, [rules, kinds]);
}

/** The worst threshold that a value has reached. */
export function severityOf(value: number, thresholds: readonly Threshold[]): Severity | undefined {
  return thresholds.findLast(({ value: limit, below }) => (below ? value <= limit : value >= limit))?.severity;
}
