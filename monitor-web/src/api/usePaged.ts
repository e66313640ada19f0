import { useState } from "preact/hooks";
import { apiUrl, type List, type Query } from "./client";
import { useResource, type Resource } from "./useResource";

export interface Paged<T> extends Resource<List<T>> {
  newer: (() => void) | undefined;
  older: (() => void) | undefined;
}

/** One page of a list at a time. A change of the query goes back to the first. */
export function usePaged<T>(route: string, query: Query, refreshMs?: number): Paged<T> {
  const list = apiUrl(route, query);
  const [trail, setTrail] = useState<{ list: string; cursors: (string | number)[] }>();
  const cursors = trail?.list === list ? trail.cursors : [];
  const page = useResource<List<T>>(apiUrl(route, { ...query, cursor: cursors.at(-1) }), refreshMs);
  const next = page.data?.next_cursor;
  return {
    ...page,
    newer: cursors.length > 0 ? () => setTrail({ list, cursors: cursors.slice(0, -1) }) : undefined,
    older: next ? () => setTrail({ list, cursors: [...cursors, next] }) : undefined,
  };
}
