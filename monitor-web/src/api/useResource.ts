import { useCallback, useEffect, useState } from "preact/hooks";
import { connections } from "../live/link";
import { get, type ApiError } from "./client";

export interface Resource<T> {
  data: T | undefined;
  error: ApiError | undefined;
  reload: () => void;
}

/** Loads a URL, again after each reconnection and, if asked, every `refreshMs`. An answer stays while it is refreshed. */
export function useResource<T>(url: string | null, refreshMs?: number): Resource<T> {
  const [answer, setAnswer] = useState<{ url: string; data?: T; error?: ApiError }>();
  const [reloads, setReloads] = useState(0);
  const connection = connections.value;

  useEffect(() => {
    if (url === null) return;
    const abort = new AbortController();
    let timer: number | undefined;
    const load = async () => {
      try {
        setAnswer({ url, data: await get<T>(url, abort.signal) });
      } catch (error) {
        if (abort.signal.aborted) return;
        setAnswer((last) => ({ url, data: last?.url === url ? last.data : undefined, error: error as ApiError }));
      }
      if (refreshMs && !abort.signal.aborted) timer = setTimeout(() => void load(), refreshMs);
    };
    void load();
    return () => {
      abort.abort();
      clearTimeout(timer);
    };
  }, [url, refreshMs, reloads, connection]);

  const reload = useCallback(() => setReloads((count) => count + 1), []);
  const current = answer?.url === url ? answer : undefined;
  return { data: current?.data, error: current?.error, reload };
}
