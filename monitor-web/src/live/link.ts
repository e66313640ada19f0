import { signal } from "@preact/signals";

/** `limited` is live, with previews held back by a slow link. */
export const link = signal<"connecting" | "live" | "limited" | "lost">("connecting");

/** Why the server's results are waiting for its database. */
export const storageProblem = signal<string | null>(null);

/** Counts the sockets that have opened, so that views can catch up after each. */
export const connections = signal(0);

let clockOffset = 0;

/** The server's time: a viewer's own clock may be minutes off. */
export const serverNow = () => Date.now() + clockOffset;

/** The server's time, ticking each second, for ages and durations. */
export const now = signal(serverNow());
setInterval(() => (now.value = serverNow()), 1000);

export function syncClock(serverTime: number): void {
  const offset = serverTime - Date.now();
  // Delay only ever lowers the estimate, so believe a rise at once and a fall slowly, unless a clock has jumped.
  const jumped = Math.abs(offset - clockOffset) > 5000;
  clockOffset = offset > clockOffset || jumped ? offset : clockOffset + (offset - clockOffset) / 16;
  if (jumped) now.value = serverNow();
}
