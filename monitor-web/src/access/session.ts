import { signal } from "@preact/signals";

/** The roles of people. Each includes those before it. */
export type Rank = "viewer" | "engineer" | "admin";

export type Role = Rank | "node";

export interface Session {
  /** False while the server has no account or token, and lets everybody on its machine do everything. */
  secured: boolean;
  /** Null until somebody signs in. */
  name: string | null;
  role: Role | null;
  has_password: boolean;
  /** The title of the OpenID Connect provider, if there is one. */
  provider: string | null;
  antiforgery_token: string;
}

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
