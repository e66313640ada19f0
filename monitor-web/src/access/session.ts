import { signal } from "@preact/signals";
import type { Answer } from "../api/types";

/** The roles of people. Each includes those before it. */
export type Rank = "viewer" | "engineer" | "admin";

export type Role = NonNullable<Answer<"Role">>;

/** `secured` is false while the server has no account or token, and `name` is null until somebody signs in. */
export type Session = Answer<"SessionView">;

/** Undefined until the server has answered. */
export const session = signal<Session | undefined>(undefined);

const ranks: readonly (Role | null | undefined)[] = ["viewer", "engineer", "admin"];

/** Whether to offer a control. The server makes the check that counts. */
export const may = (role: Rank) => ranks.indexOf(session.value?.role) >= ranks.indexOf(role);

export const rights: Record<Role, string> = {
  viewer: "See pictures, results, alarms and settings",
  engineer: "View, acknowledge alarms, run tests and edit settings",
  admin: "Do all that an engineer does, manage users, tokens and webhooks, and delete channels",
  node: "Only send its own channels",
};
