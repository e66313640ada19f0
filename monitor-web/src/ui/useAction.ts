import { useState } from "preact/hooks";

/** Runs a request that the user asked for, and keeps its error to be shown beside the button. */
export function useAction() {
  const [busy, setBusy] = useState(false);
  const [error, setError] = useState<Error>();
  const run = (action: () => Promise<void> | void) => {
    setBusy(true);
    setError(undefined);
    Promise.resolve()
      .then(action)
      .catch(setError)
      .finally(() => setBusy(false));
  };
  return { busy, error, run, clear: () => setError(undefined) };
}
