import { apiUrl, path } from "../api/client";
import type { Answer, Schemas } from "../api/types";

export type Rule = Schemas["RuleValues"];

export type Rules = Partial<Record<string, Rule>>;

export type Mask = Answer<"Mask">;

/** What a profile or a channel sets. Whatever is null or left out is inherited. */
export type Values = Omit<Schemas["ProfileValues"], "alarms"> & { alarms?: Rules | null };

type AllValues = { [Key in keyof Values]-?: NonNullable<Values[Key]> };

interface Layers {
  overrides: Values;
  inherited: AllValues;
  effective: AllValues;
}

/** A profile, which has the `channels` that chose it, or the settings of a channel, which have their `profile`. */
export type Settings = Layers &
  Pick<Schemas["ProfileView"], "name" | "version"> &
  Partial<Pick<Schemas["ProfileView"], "channels"> & Pick<Schemas["ChannelSettings"], "profile">>;

export const defaultProfile = "default";

export const profileUrl = (name: string) => apiUrl(path`profiles/${name}`);

export const channelSettingsUrl = (name: string) => apiUrl(path`channels/${name}/settings`);
