import { signal } from "@preact/signals";

export type Role = "viewer" | "engineer" | "admin" | "node";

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
export const may = (role: Exclude<Role, "node">) => session.value === undefined || ranks.indexOf(session.value.role) >= ranks.indexOf(role);
