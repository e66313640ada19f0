import { session, type Session } from "../access/session";

export type Query = Record<string, string | number | boolean | null | undefined>;

export interface List<T> {
  items: T[];
  next_cursor?: string | number | null;
}

/** A refused or failed request. The status is 0 when the server did not answer. */
export class ApiError extends Error {
  constructor(
    message: string,
    readonly status: number,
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
    if (value !== null && value !== undefined && value !== "") search.set(name, String(value));
  }
  const text = search.toString();
  return text ? `${target}?${text}` : target;
}

export const apiUrl = (route: string, query: Query = {}) => withQuery(`/api/v1/${route}`, query);

export const iso = (time: number) => new Date(time).toISOString();

async function request(url: string, init: RequestInit): Promise<Response> {
  const response = await fetch(url, init).catch(() => {
    throw new ApiError("The server does not answer.", 0);
  });
  if (response.ok) return response;
  if (response.status === 401 && session.value?.name) await loadSession();
  const problem = (await response.json().catch(() => ({}))) as { title?: string; detail?: string };
  throw new ApiError(problem.detail ?? problem.title ?? `The server answered ${response.status}.`, response.status);
}

export async function get<T>(url: string, signal?: AbortSignal): Promise<T> {
  return (await (await request(url, { signal })).json()) as T;
}

const sessionPatienceMs = 30_000;

export async function loadSession(): Promise<Session> {
  return (session.value = await get<Session>(apiUrl("session"), AbortSignal.timeout(sessionPatienceMs)));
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

export async function upload(url: string, file: File): Promise<void> {
  await change("PUT", url, "application/octet-stream", file);
}

export async function remove(url: string): Promise<void> {
  await change("DELETE", url);
}
