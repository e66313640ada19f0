import type { Channel, State } from "../api/types";
import { link, now } from "./link";
import { newestFrames } from "./store";

const staleAfterMs = 3000;
const behindAfterMs = 5000;

export interface Health {
  state: State;
  /** No frames are arriving. */
  stale: boolean;
  /** Why the state is unknown, or no frames arrive. */
  reason: string | null;
  /** Since the newest frame; null when there never was one. */
  ageMs: number | null;
  /** How late frames arrive, when that is enough to mention. */
  behindMs: number | null;
}

/** What this page can vouch for. The server's last word counts only while frames, and the server, are still heard. */
export function healthOf(channel: Channel): Health {
  const newest = newestFrames.get(channel.id);
  const lastFrame = newest?.arrived ?? (channel.last_frame_at ? Date.parse(channel.last_frame_at) : null);
  const ageMs = lastFrame === null ? null : Math.max(0, now.value - lastFrame);
  const frameMs = 1000 / (channel.format?.frame_rate || 25);
  const quiet = ageMs === null || ageMs > Math.max(staleAfterMs, 3 * frameMs);

  if (link.value === "lost") return { state: "unknown", stale: true, reason: "No link to the server", ageMs, behindMs: null };

  const stale = quiet || !channel.connected;
  const state = stale && channel.state === "green" ? "unknown" : channel.state;
  const reason = channel.reason ?? (stale ? (channel.connected ? "No frames" : "Node not connected") : null);
  const lateness = newest && !stale ? newest.arrived - newest.captured : 0;
  return { state, stale, reason, ageMs, behindMs: lateness > behindAfterMs ? lateness : null };
}
