import { expect, test } from "vitest";
import type { Channel, Fault } from "../api/types";
import { link, now } from "../live/link";
import { channelsByName } from "../live/store";
import { durationOf } from "./incidents";

test.each([
  ["its node is there", { connected: true, state: "red" }, 60_000],
  ["its node has gone", { connected: false, state: "unknown" }, 5000],
  ["its node is silent", { connected: true, state: "unknown" }, 5000],
])("an open fault counts on only while it is seen: %s", (_, channel, expected) => {
  const started_at = new Date(now.value - 60_000).toISOString();
  link.value = "live";
  channelsByName.value = new Map([["box", channel as Channel]]);

  expect(durationOf({ channel: "box", kind: "no_video", started_at, ended_at: null, start_s: 0, end_s: 5 } as Fault)).toBe(
    expected,
  );
});
