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
  colour_matrix: string | null;
  colour_range: string | null;
  colour_transfer: string | null;
  sound_channels: number;
}

/** What alarms, incidents and notes have in common. Times in seconds are media time. */
export interface Fault {
  id: string;
  channel: string;
  kind: string;
  started_at: string;
  ended_at: string | null;
  first_frame: number;
  last_frame: number;
  start_s: number;
  end_s: number;
  value: number | null;
  threshold: number | null;
}

interface Raised extends Fault {
  severity: Severity;
  origin: string;
  raised_s: number | null;
  acknowledgement: { by: string; at: string; comment: string | null } | null;
}

export interface Alarm extends Raised {
  incident: string | null;
}

/** Alarms that describe one event. Its kind and values are those of the worst, which is `lead_alarm`. */
export interface Incident extends Raised {
  kinds: string[];
  lead_alarm: string;
  alarm_count: number;
}

/** A threshold was passed, but the programme explains it. */
export interface Note extends Fault {
  reason: string;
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
  incidents: Incident[];
}

export interface DamageMap {
  columns: number;
  rows: number;
  cells: Uint8Array;
}
