import { apiUrl, path, withQuery } from "../api/client";
import type { Answer } from "../api/types";

export type Verdict = NonNullable<Answer<"Verdict">>;

/** Seconds from the start of a run. */
export type Stretch = Answer<"Stretch">;

export type Check = Answer<"Check">;

export type Measures = Answer<"Measures">;

export type Findings = Answer<"Findings">;

export type Run = Answer<"TestRun">;

export type Chart = Answer<"Chart">;

export type Baseline = Answer<"BaselineView">;

/** The tags that the form offers, and that results are grouped by. */
export const usualTags = { model: "Model", firmware: "Firmware", stream: "Stream", error_level: "Error level" };

export const runUrl = (id: string) => apiUrl(path`test-runs/${id}`);

export const runPage = (id: string) => path`/tests/${id}`;

/** The list of just the runs in a row of Results. `KEY=` asks for runs that lack the tag. */
export const runsWith = (tags: Record<string, string | null>) =>
  withQuery("/tests", { tag: Object.entries(tags).map(([key, value]) => `${key}=${value ?? ""}`) });

export const baselineUrl = (name: string) => apiUrl(path`baselines/${name}`);

export const against = (run: Run) =>
  [run.reference, run.baseline && `baseline ${run.baseline}`, run.specification].filter(Boolean).join(", ") || null;
