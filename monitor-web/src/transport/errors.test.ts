import { expect, test } from "vitest";
import { totalErrors } from "./errors";

const on = (pid: number, count: number) => ({ pid, content: "", counts: { continuity_errors: count } });

test("errors are summed by kind and by PID, and counts that are no errors are left out", () => {
  const totals = totalErrors([
    { counts: { packets: 900, continuity_errors: 3, sync_losses: 1 }, pids: [on(256, 1), on(257, 2)] },
    { counts: { continuity_errors: 4 }, pids: [on(256, 4)] },
  ]);

  expect(totals.map(({ title, count, pids }) => [title, count, pids.map((one) => `${one.pid}: ${one.count}`)])).toEqual([
    ["1.1 Sync loss", 1, []],
    ["1.4 Continuity", 7, ["256: 5", "257: 2"]],
  ]);
});
