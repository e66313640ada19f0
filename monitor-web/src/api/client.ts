import { session, type Session } from "../access/session";
import { hasUnsaved } from "../app/unsaved";
import type { Schemas } from "./types";
import { forPeople } from "./wording";

export type Query = Record<string, string | number | boolean | string[] | null | undefined>;

export interface List<T> {
  items: T[];
  next_cursor?: string | number | null;
}

/** A refused or failed request. The status is 0 when the server did not answer. */
export class ApiError extends Error {
  constructor(
    message: string,
    readonly status: number,
    /** If a save named an outdated version of a document, the one that is stored now; 0 if it has been deleted. */
    readonly version?: number,
  ) {
    super(message);
  }
}

/** Template tag for a path: whatever is put into it stays one segment. */
export function path(parts: TemplateStringsArray, ...values: (string | number)[]): string {
  return String.raw(parts, ...values.map((value) => encodeURIComponent(value)));
}

export function withQuery(target: string, query: Query): string {
  const search = new URLSearchParams();
  for (const [name, value] of Object.entries(query)) {
    for (const item of [value].flat()) {
      if (item !== null && item !== undefined && item !== "") search.append(name, String(item));
    }
  }
  const text = search.toString();
  return text ? `${target}${target.includes("?") ? "&" : "?"}${text}` : target;
}

export const apiUrl = (route: string, query: Query = {}) => withQuery(`/api/v1/${route}`, query);

/** Has a save or a deletion refused unless the document is still as it was seen. Version 0 is for a new name. */
export const ifUnchanged = (url: string, version: number) => withQuery(url, { version });

export const iso = (time: number) => new Date(time).toISOString();

async function request(url: string, init: RequestInit): Promise<Response> {
  const response = await fetch(url, init).catch(() => {
    throw new ApiError("The server does not answer.", 0);
  });
  if (response.ok) return response;
  if (response.status === 401 && session.value?.name && !(await loadSession()).role && hasUnsaved()) {
    throw new ApiError("Your sign-in has ended. Sign in again in another tab, and then try again here.", 401);
  }
  const problem = (await response.json().catch(() => ({}))) as Schemas["ProblemDetails"] & { version?: number };
  const message = problem.detail ?? problem.title ?? `The server answered ${response.status}.`;
  throw new ApiError(forPeople(message), response.status, problem.version);
}

export async function get<T>(url: string, signal?: AbortSignal): Promise<T> {
  return (await (await request(url, { signal })).json()) as T;
}

const sessionPatienceMs = 30_000;

export async function loadSession(): Promise<Session> {
  const loaded = await get<Session>(apiUrl("session"), AbortSignal.timeout(sessionPatienceMs));
  // The sign-in page would take the place of a form that holds unsaved work.
  if (loaded.role || !hasUnsaved()) session.value = loaded;
  return loaded;
}

/** The anti-forgery token is fetched afresh, since another tab may have replaced its cookie. */
async function change(method: string, url: string, type?: string, body?: BodyInit): Promise<Response> {
  const headers = { "X-Antiforgery-Token": (await loadSession()).antiforgery_token, ...(type && { "Content-Type": type }) };
  return request(url, { method, headers, body });
}

export async function send<T>(method: "PUT" | "POST", url: string, body: unknown): Promise<T> {
  const response = await change(method, url, "application/json", JSON.stringify(body));
  return (response.status === 204 ? undefined : await response.json()) as T;
}

export async function upload<T>(url: string, file: Blob, method: "PUT" | "POST" = "PUT"): Promise<T> {
  return (await (await change(method, url, "application/octet-stream", file)).json()) as T;
}

export async function remove(url: string): Promise<void> {
  await change("DELETE", url);
}
