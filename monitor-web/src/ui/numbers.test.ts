import { describe, expect, test } from "vitest";
import { numberProblem, readNumber, readPercent, readSeconds, readShare } from "./numbers";
import cases from "./numbers.cases.json";

describe.each([
  ["number", readNumber],
  ["share", readShare],
  ["seconds", readSeconds],
] as const)("a %s", (kind, read) => {
  test("is read as the settings files read it", () => {
    expect(Object.fromEntries(Object.keys(cases[kind]).map((text) => [text, read(text)]))).toEqual(cases[kind]);
  });
});

test("a field in per cent takes the sign or does without", () => {
  expect(["2", "2 %", "2,5%"].map(readPercent)).toEqual([2, 2, 2.5]);
});

test("a comma that could mean two things is explained, and an empty field is no problem", () => {
  expect(numberProblem("12,000")).toBe("12,000 could mean 12000 or 12; write the one that you mean.");
  expect(numberProblem("1,500 ms", readSeconds)).toContain("1500 or 1.5");
  expect(numberProblem("1,000,000")).toContain("is not a number");
  expect(["", " ", "0,5"].map((text) => numberProblem(text))).toEqual(["", "", ""]);
});
