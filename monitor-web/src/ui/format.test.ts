import { afterEach, expect, test, vi } from "vitest";
import { day, formatDuration, formatExactDuration, formatExactTime, formatTime, hour, minute } from "./format";

afterEach(() => {
  vi.restoreAllMocks();
});

test.each([
  [0, "2026-03-01 10:00:00 UTC"],
  [-330, "2026-03-01 15:30:00 UTC+5:30"],
  [660, "2026-02-28 23:00:00 UTC−11"],
])("a time names its zone, %i minutes behind UTC", (behind, shown) => {
  vi.spyOn(Date.prototype, "getTimezoneOffset").mockReturnValue(behind);
  expect(formatTime("2026-03-01T10:00:00Z")).toBe(shown);
  expect(formatExactTime("2026-03-01T10:00:00.04Z")).toBe(shown.replace(" UTC", ".040 UTC"));
});

test("a duration has its two largest units", () => {
  expect([-5, 61_000, hour, day + 90 * minute].map(formatDuration)).toEqual(["0 s", "1 min 1 s", "1 h", "1 d 1 h"]);
  expect([40, 2540].map(formatExactDuration)).toEqual(["40 ms", "2.5 s"]);
});
