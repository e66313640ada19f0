import { apiUrl, path } from "../api/client";
import type { Severity } from "../api/types";

export interface Webhook {
  name: string;
  /** The URL's scheme, host and port. The server never tells the rest. */
  target: string;
  severity: Severity;
  /** Empty for all, as are the kinds. */
  channels: string[];
  kinds: string[];
  pending: number;
  failed: number;
  /** Only in the answer that made it. */
  secret?: string;
}

export const severityTitles: Record<Severity, string> = { yellow: "Every alarm", red: "Red alarms" };

export const webhookUrl = (name: string) => apiUrl(path`webhooks/${name}`);
