export type State = "unknown" | "green" | "yellow" | "red";
export type Severity = "yellow" | "red";

/** In rising order of concern; the index is the state's code on the socket. */
export const states: readonly State[] = ["unknown", "green", "yellow", "red"];

export interface Format {
  width: number;
  height: number;
  display_aspect: number;
  frame_rate: number | null;
  interlaced: boolean;
  pixel_format: string;
  sound_channels: number;
}

export interface Alarm {
  id: string;
  channel: string;
  kind: string;
  severity: Severity;
  origin: string;
  started_at: string;
  ended_at: string | null;
  first_frame: number;
  last_frame: number;
  value: number | null;
  threshold: number | null;
  acknowledgement: { by: string; at: string; comment: string | null } | null;
}

export interface Channel {
  id: number;
  name: string;
  state: State;
  state_since: string | null;
  connected: boolean;
  reason: string | null;
  /** It awaits its turn in a round robin. */
  resting: boolean;
  node: string | null;
  server: string | null;
  source: string | null;
  last_frame_at: string | null;
  format: Format | null;
  delivered_fps: number | null;
  unique_fps: number | null;
  backlog_frames: number;
  /** The age of the frames that are being analysed; 0 while the channel is live. */
  behind_s: number;
  spool_bytes: number;
  spool_problem: string | null;
  frames_analyzed: number;
  frames_missed: number;
  bytes_raw: number;
  bytes_received: number;
  alarms: Alarm[];
}

export interface DamageMap {
  columns: number;
  rows: number;
  cells: Uint8Array;
}
