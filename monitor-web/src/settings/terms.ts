import type { Kind } from "../api/catalog";
import type { Term } from "../api/wording";
import type { Mask } from "./settings";

// The labels of the editor's fields. The server checks settings as a profile file, so its messages use that file's keys.

export const maskLabels = [
  ["x", "Left"],
  ["y", "Top"],
  ["width", "Width"],
  ["height", "Height"],
] as const;

export const plmsLabels = [
  ["frame_threshold", "Least PLM"],
  ["yellow", "Yellow PLMS"],
  ["red", "Red PLMS"],
] as const;

export const ruleLabels = {
  yellow: "Yellow",
  red: "Red",
  yellow_below: "Yellow below",
  red_below: "Red below",
  yellow_hold_s: "Yellow after (s)",
  red_hold_s: "Red after (s)",
  clear_s: "Clears after (s)",
  hysteresis: "Hysteresis",
};

export function settingsTerms(kinds: readonly Pick<Kind, "name" | "title">[], masks: readonly Mask[]): Term[] {
  const rules = Object.entries(ruleLabels).map(([key, label]) => ({ name: key.replace(/_s$/, ""), label }));
  const sides = maskLabels.map(([name, label]) => ({ name, label }));
  const within = (path: string, title: string, fields: Term[]) =>
    fields.map(({ name, label }) => ({ name: `${path}.${name}`, label: `${title}: ${label}` }));
  return [
    ...rules,
    ...sides,
    ...plmsLabels.map(([key, label]) => ({ name: `plms.${key}`, label })),
    ...kinds.flatMap(({ name, title }) => within(`alarms.${name}`, title, rules)),
    ...masks.flatMap(({ name }, index) => within(`masks[${index + 1}]`, name, sides)).map((term) => ({ ...term, percent: true })),
  ];
}
