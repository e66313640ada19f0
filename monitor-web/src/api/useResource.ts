import { useCallback, useEffect, useRef, useState } from "preact/hooks";
import { connections } from "../live/link";
import { get, withQuery, type ApiError, type Query } from "./client";

export interface Resource<T> {
  data: T | undefined;
  error: ApiError | undefined;
  reload: () => void;
}

/**
 * Loads a URL, again after each reconnection, when the window is returned to and, if asked, every `refreshMs`. An answer stays
 * while it is refreshed. `moving` gives parameters that are worked out anew for each request, such as the start of the last hour.
 */
export function useResource<T>(url: string | null, refreshMs?: number, moving?: () => Query): Resource<T> {
  const latestMoving = useRef(moving);
  latestMoving.current = moving;
  const [answer, setAnswer] = useState<{ url: string; data?: T; error?: ApiError }>();
  const loadAgain = useRef<() => Promise<void>>();
  const connection = connections.value;

  useEffect(() => {
    if (url === null) return;
    const abort = new AbortController();
    let timer: number | undefined;
    let asked = 0;

    // A reload waits for the request under way: on a slow link, cancelling it would mean that none ever finished.
    const load = async () => {
      if (abort.signal.aborted || ++asked > 1) return;
      clearTimeout(timer);
      const result = await get<T>(withQuery(url, latestMoving.current?.() ?? {}), abort.signal).then(
        (data) => ({ data }),
        (error: unknown) => ({ error: error as ApiError }),
      );
      finish(result);
    };
    const finish = (result: { data?: T; error?: ApiError }) => {
      if (abort.signal.aborted) return;
      setAnswer((last) => ({ url, data: last?.url === url ? last.data : undefined, ...result }));
      const delay = asked > 1 ? 0 : refreshMs;
      asked = 0;
      if (delay !== undefined) timer = setTimeout(() => void load(), delay);
    };

    loadAgain.current = load;
    void load();
    addEventListener("focus", () => void load(), { signal: abort.signal });
    return () => {
      abort.abort();
      clearTimeout(timer);
    };
  }, [url, refreshMs, connection]);

  const reload = useCallback(() => void loadAgain.current?.(), []);
  const current = answer?.url === url ? answer : undefined;
  return { data: current?.data, error: current?.error, reload };
}
