import { apiUrl, path } from "../api/client";
import type { Severity, State } from "../api/types";

export type Verdict = "passed" | "failed" | "error";

/** Seconds from the start of a run. */
export interface Stretch {
  from_s: number;
  to_s: number;
}

export interface Check {
  name: string;
  verdict: Verdict;
  detail: string;
  value: number | null;
  where: Stretch[];
}

export interface Measures {
  frames: number;
  segments: number;
  yellow_segments: number;
  red_segments: number;
  plms_mean: number | null;
  plms_max: number | null;
  alarms: { kind: string; severity: Severity; when: Stretch }[];
}

export interface Findings {
  checks: Check[];
  box: Measures | null;
  reference: Measures | null;
  delay_s: number | null;
  marks: { label: string; at_s: number; timings: { detail: string }[] }[];
}

export interface Run {
  id: string;
  name: string;
  channel: string;
  reference: string | null;
  baseline: string | null;
  specification: string | null;
  tags: Record<string, string>;
  started_by: string;
  started_at: string;
  duration_s: number;
  verdict: Verdict | null;
  summary: string | null;
  plms_mean: number | null;
  plms_max: number | null;
  findings: Findings | null;
  pictures: { index: number; of_reference: boolean; kind: string; at_s: number }[] | null;
}

export interface Chart {
  step_s: number;
  state: State[];
  series: { metric: string; box: (number | null)[]; reference: (number | null)[] | null }[];
}

/** The tags that the form offers, and that results are grouped by. */
export const usualTags = { model: "Model", firmware: "Firmware", stream: "Stream", error_level: "Error level" };

export const runUrl = (id: string) => apiUrl(path`test-runs/${id}`);

export const runPage = (id: string) => path`/tests/${id}`;

export const against = (run: Run) =>
  [run.reference, run.baseline && `baseline ${run.baseline}`, run.specification].filter(Boolean).join(", ") || null;
