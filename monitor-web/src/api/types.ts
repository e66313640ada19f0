import type { components } from "./schema";

export type Schemas = components["schemas"];

type Complete<T> = T extends object ? { [Key in keyof T]-?: Complete<T[Key]> } : T;

/** A schema as the server sends it. The document marks fields with a default as optional, but an answer has them all. */
export type Answer<Name extends keyof Schemas> = Complete<Schemas[Name]>;

/** Replaces fields of which the server uses less than their schema allows. */
export type Narrowed<T, Fields extends { [Key in keyof Fields]: Key extends keyof T ? T[Key] : never }> = Omit<T, keyof Fields> &
  Fields;

export type State = Schemas["Health"];
export type Severity = Extract<State, "yellow" | "red">;

/** In rising order of concern; the index is the state's code on the socket. */
export const states: readonly State[] = ["unknown", "green", "yellow", "red"];

export type Alarm = Narrowed<Answer<"AlarmView">, { severity: Severity }>;

/** Alarms that describe one event. Its kind and values are those of the worst, which is `lead_alarm`. */
export type Incident = Narrowed<Answer<"IncidentView">, { severity: Severity }>;

/** A threshold was passed, but the programme explains it. */
export type Note = Answer<"NoteView">;

/** What alarms, incidents and notes have in common. Times in seconds are media time. */
export type Fault = Pick<Alarm, keyof Alarm & keyof Incident & keyof Note>;

export type Channel = Narrowed<Answer<"ChannelView">, { alarms: Alarm[]; incidents: Incident[] }>;

export interface DamageMap {
  columns: number;
  rows: number;
  cells: Uint8Array;
}
