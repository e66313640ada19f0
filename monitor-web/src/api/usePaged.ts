import { useEffect } from "preact/hooks";
import { parameter, setParameters } from "../app/router";
import { apiUrl, type List, type Query } from "./client";
import { useResource, type Resource } from "./useResource";

export interface Paged<T> extends Resource<List<T>> {
  newer: (() => void) | undefined;
  older: (() => void) | undefined;
}

/** More would make the address too long for a reload. */
const mostCursors = 100;

/** One page of a list at a time. The cursors that lead to it are in the address, so Back and a shared link find it again. */
export function usePaged<T>(route: string, query: Query, refreshMs?: number, moving?: () => Query): Paged<T> {
  const cursors = parameter("after")?.split(".") ?? [];
  const page = useResource<List<T>>(apiUrl(route, { ...query, cursor: cursors.at(-1) }), refreshMs, moving);
  const next = page.data?.next_cursor;
  const show = (trail: (string | number)[], replace = false) =>
    setParameters({ after: trail.slice(-mostCursors).join(".") }, { replace });

  // A page can empty, as when all its alarms are acknowledged under a filter. It must not pass for an empty list.
  const emptied = cursors.length > 0 && page.data?.items.length === 0;
  useEffect(() => {
    if (emptied) show(cursors.slice(0, -1), true);
  });

  return {
    ...page,
    data: emptied ? undefined : page.data,
    newer: cursors.length > 0 ? () => show(cursors.slice(0, -1)) : undefined,
    older: next ? () => show([...cursors, next]) : undefined,
  };
}
