import { expect, test, vi } from "vitest";
import type { State } from "../api/types";
import { Timeline } from "./timeline";

// The router needs a browser, and a timeline does not use it.
vi.mock("../app/router", () => ({}));

/** The states of the minutes that single frames, given by their seconds, are put in. */
function statesOf(seconds: number[], state: (second: number) => State = () => "green"): State[] {
  const history = {
    step_ms: 0,
    t: seconds.map((second) => second * 1000),
    frame: seconds.map((_, index) => index),
    state: seconds.map(state),
    series: {},
  };
  return new Timeline({ from: 0, to: 180_000 }, [], 1000, history, 60_000).points.map((point) => point.state);
}

const everySecond = Array.from({ length: 180 }, (_, second) => second);

test("a bucket is green only if all of its time was analysed", () => {
  expect(statesOf(everySecond)).toEqual(["green", "green", "green"]);
  expect(statesOf(everySecond.filter((second) => second < 70 || second > 90))).toEqual(["green", "unknown", "green"]);
});

test("later good frames do not hide a gap's mark", () => {
  expect(statesOf(everySecond, (second) => (second === 10 ? "unknown" : "green"))).toEqual(["unknown", "green", "green"]);
});
