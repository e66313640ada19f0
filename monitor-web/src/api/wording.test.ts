import { expect, test } from "vitest";
import { settingsTerms } from "../settings/terms";
import { forPeople, reword } from "./wording";

const mask = { name: "logo 2", x: 0, y: 0, width: 0, height: 0 };
const terms = settingsTerms([{ name: "freeze", title: "Freeze" }], [mask]);

test.each([
  ["masks[1].x must be at most 1, not 1.5", "logo 2: Left must be at most 100%, not 150%"],
  ["masks[1].y must be at least 0, not -0.07", "logo 2: Top must be at least 0%, not -7%"],
  [
    "masks[1].width reaches outside the picture; x + width must be at most 1",
    "logo 2: Width reaches outside the picture; Left + Width must be at most 100%",
  ],
  ["alarms.freeze.red_hold must be at most 1d, not 2d", "Freeze: Red after (s) must be at most 1d, not 2d"],
  [
    "with channel 'red 1': alarms.freeze.red is 1, below yellow (2); set yellow too",
    "with channel 'red 1': Freeze: Red is 1, below Yellow (2); set Yellow too",
  ],
  ["masks[1].x must be above 0\nplms.red must be at least 0", "logo 2: Left must be above 0%\nRed PLMS must be at least 0"],
])("%s is put in the form's words", (message, worded) => {
  expect(reword(message, terms)).toBe(worded);
});

test("a share is put in per cent at the end of a sentence too", () => {
  const loss = [{ name: "the loss rate", label: "The loss", percent: true }];
  expect(reword("The loss rate must be from 0 to 1, not 1.5.", loss)).toBe("The loss must be from 0% to 100%, not 150%.");
});

test("advice for programs is left out", () => {
  expect(forPeople("There is no test run 'a'; GET /api/v1/test-runs lists them.")).toBe("There is no test run 'a'.");
});
