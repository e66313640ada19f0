import { expect, test } from "vitest";
import { nameProblem, sameName } from "./names";

test.each(["24/7", " Noć & dan ", "E=MC2", "100%", "<b>?#", "W".repeat(64)])("%s can name a document", (name) => {
  expect(nameProblem(name)).toBe("");
});

test.each([
  ["  ", "more than spaces"],
  ["..", "cannot be"],
  ["News, HD", "comma"],
  ["a\\b", "backslash"],
  ["a%2Fb", "stands for a slash"],
  ["W".repeat(65), "the limit is 64"],
])("%s is refused with its cause", (name, cause) => {
  expect(nameProblem(name)).toContain(cause);
});

test("a channel's name has no slash", () => {
  expect(nameProblem("24/7", "plain")).toContain("slash");
});

test("a link that an earlier release made still finds its document", () => {
  expect(["24/7", "24%2F7", "24", null].map((asked) => sameName("24/7", asked))).toEqual([true, true, false, false]);
});
