import { tidy } from "../ui/numbers";

/** One of the API's fields as a form shows it. */
export interface Term {
  /** As it stands in the server's messages, such as `duration_s` or `masks[1].x`. */
  name: string;
  label: string;
  /** The form takes per cent where the API takes a share of 1. */
  percent?: boolean;
}

const number = /(?<![\w.])-?\d+(\.\d+)?(E[+-]\d+)?(?!\w)/g;

const literally = (text: string) => text.replace(/[.*+?^${}()|[\]\\]/g, "\\$&");

/** Puts a refusal, line by line, in a form's own labels and units. Users' text, which is in quotes, stays as it is. */
export function reword(message: string, terms: readonly Term[]): string {
  if (terms.length === 0) return message;
  const longestFirst = [...terms].sort((a, b) => b.name.length - a.name.length);
  const names = longestFirst.map(({ name }) => literally(name)).join("|");
  const token = new RegExp(`(?<!\\w)'[^']*'|(?<![\\w.])(?:${names})(?!\\w)|${number.source}`, "gi");

  const rewordLine = (line: string) => {
    let inPercent = false;
    return line.replace(token, (found) => {
      const term = longestFirst.find(({ name }) => name.toLowerCase() === found.toLowerCase());
      inPercent ||= term?.percent === true;
      return term?.label ?? (inPercent && !found.startsWith("'") ? `${tidy(100 * Number(found))}%` : found);
    });
  };
  return message.split("\n").map(rewordLine).join("\n");
}

/** Without the advice that is meant for programs. */
export const forPeople = (message: string) => message.replace(/; GET \/api\/v1\/\S+ lists them\./g, ".");
