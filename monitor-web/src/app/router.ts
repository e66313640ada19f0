import { signal } from "@preact/signals";
import { withQuery, type Query } from "../api/client";
import { mayLeave } from "./unsaved";

/** The address holds the whole of a view, so that any view can be shared and the back button works. */
export const address = signal(new URL(location.href));

export function navigate(target: string, { replace = false } = {}): void {
  const next = new URL(target, location.href);
  const otherPage = next.pathname !== location.pathname;
  if (otherPage && !mayLeave()) return;
  if (replace) history.replaceState(null, "", next);
  else history.pushState(null, "", next);
  address.value = next;
  if (otherPage) document.querySelector("main")?.scrollTo(0, 0);
}

export const parameter = (name: string) => address.value.searchParams.get(name);

/** Changes some of the address's parameters; an empty value removes one. A list goes back to its first page. */
export function setParameters(changes: Query, options?: { replace: boolean }): void {
  const { searchParams } = address.value;
  const current = Object.fromEntries([...searchParams.keys()].map((name) => [name, searchParams.getAll(name)]));
  navigate(withQuery(location.pathname, { ...current, after: null, ...changes }), options);
}

/** The segments of the address that stand for the pattern's stars, or null when it does not fit. */
export function match(pattern: string): string[] | null {
  const found = new RegExp(`^${pattern.replaceAll("*", "([^/]+)")}/?$`).exec(address.value.pathname);
  try {
    return found?.slice(1).map(decodeURIComponent) ?? null;
  } catch {
    return null;
  }
}

// The back button cannot be refused, only undone.
addEventListener("popstate", () => {
  if (location.pathname !== address.value.pathname && !mayLeave()) history.pushState(null, "", address.value);
  else address.value = new URL(location.href);
});

addEventListener("click", (event) => {
  const anchor = event.target instanceof Element ? event.target.closest("a") : null;
  const plainClick = event.button === 0 && !(event.ctrlKey || event.metaKey || event.shiftKey || event.altKey);
  if (!anchor || !plainClick || event.defaultPrevented) return;
  if (anchor.origin !== location.origin || anchor.pathname.startsWith("/api/")) return;
  event.preventDefault();
  navigate(anchor.href);
});
