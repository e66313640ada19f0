import { apiUrl, path } from "../api/client";
import type { Answer, Narrowed, Severity } from "../api/types";

/** `target` is the URL without its path. No channels or kinds means all. Only the answer that made it has `secret`. */
export type Webhook = Narrowed<Answer<"WebhookView">, { severity: Severity }>;

export const severityTitles: Record<Severity, string> = { yellow: "Every alarm", red: "Red alarms" };

export const webhookUrl = (name: string) => apiUrl(path`webhooks/${name}`);
