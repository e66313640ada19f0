import { apiUrl, path } from "../api/client";

export interface Rule {
  enabled?: boolean | null;
  yellow?: number | null;
  red?: number | null;
  yellow_below?: number | null;
  red_below?: number | null;
  yellow_hold_s?: number | null;
  red_hold_s?: number | null;
  clear_s?: number | null;
  hysteresis?: number | null;
  /** Whether the programme may explain it. Unset, it may unless a threshold or a hold was changed. */
  context?: boolean | null;
}

export type Rules = Partial<Record<string, Rule>>;

export interface Mask {
  name: string;
  x: number;
  y: number;
  width: number;
  height: number;
}

export interface PlmsLimits {
  frame_threshold?: number | null;
  yellow?: number | null;
  red?: number | null;
}

/** What a profile or a channel sets. Whatever is null or left out is inherited. */
export interface Values {
  alarms?: Rules | null;
  masks?: Mask[] | null;
  require_sound?: boolean | null;
  context?: boolean | null;
  plms?: PlmsLimits | null;
}

type AllValues = { [Key in keyof Values]-?: NonNullable<Values[Key]> };

/** A profile, or the settings of a channel. */
export interface Settings {
  name: string;
  version: number;
  /** For a channel, the profile that it inherits from. */
  profile?: string;
  /** For a profile, the channels that have chosen it. */
  channels?: string[];
  overrides: Values;
  inherited: AllValues;
  effective: AllValues;
}

export const defaultProfile = "default";

export const profileUrl = (name: string) => apiUrl(path`profiles/${name}`);

export const channelSettingsUrl = (name: string) => apiUrl(path`channels/${name}/settings`);
