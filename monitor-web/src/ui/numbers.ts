// Reads what people type as the settings files read it (`UserValue` on the server). `numbers.cases.json` holds both to it.

const groupingMark = /(?<=\d)[ _'’](?=\d{3}(\D|$))/g;
const commaOfEitherKind = /^[+-]?[1-9]\d{0,2},\d{3}$/;
const plainNumber = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

const timeUnits: [names: string, seconds: number][] = [
  ["d day days", 86_400],
  ["h hr hour hours", 3600],
  ["min m mins minute minutes", 60],
  ["s sec secs second seconds", 1],
  ["ms", 0.001],
];

/** Gives null for text that it cannot be sure of. */
export type NumberReader = (text: string) => number | null;

/** Drops the error in the last digits that a change of unit leaves. */
export const tidy = (value: number) => Number(value.toPrecision(12));

/** A decimal point or comma. `12,000` could be either of two numbers, so it is refused. */
export function readNumber(text: string): number | null {
  const bare = text.trim().replace(/\s/g, " ").replace(groupingMark, "").replace(/[−–]/g, "-");
  const pointed = bare.replaceAll(",", ".");
  return !commaOfEitherKind.test(bare) && plainNumber.test(pointed) && Number.isFinite(Number(pointed)) ? Number(pointed) : null;
}

/** A number, or a percentage of 1. */
export function readShare(text: string): number | null {
  const percent = readPercent(text);
  return percent !== null && text.includes("%") ? tidy(percent / 100) : percent;
}

/** For a field that is in per cent, where the sign changes nothing. */
export const readPercent: NumberReader = (text) => readNumber(text.replace(/%\s*$/, ""));

/** Such as 800 ms or 2 min. A bare number is seconds. */
export function readSeconds(text: string): number | null {
  const [, amount = "", unit = ""] = /^(.*?)([a-z]*)$/s.exec(text.trim().toLowerCase()) ?? [];
  const factor = timeUnits.find(([names]) => names.split(" ").includes(unit || "s"))?.[1];
  const number = readNumber(amount);
  return factor === undefined || number === null ? null : tidy(number * factor);
}

/** Why the text cannot be read, or "" if it can or is empty. */
export function numberProblem(text: string, read: NumberReader = readNumber): string {
  if (text.trim() === "" || read(text) !== null) return "";
  const [unclear] = /[1-9]\d{0,2},\d{3}(?![\d,.])/.exec(text) ?? [];
  return unclear && read(text.replace(",", ".")) !== null
    ? `${unclear} could mean ${unclear.replace(",", "")} or ${Number(unclear.replace(",", "."))}; write the one that you mean.`
    : `"${text.trim()}" is not ${read === readSeconds ? "a time such as 2.5, 800 ms or 10 min" : "a number such as 0.5 or 1200"}.`;
}
