import { signal, type Signal } from "@preact/signals";

/** A value that this browser remembers. With storage switched off or full, it lasts until the page closes. */
export function preference<T>(name: string, initial: T): Signal<T> {
  const key = `framewatch.${name}`;
  const value = signal(initial);
  try {
    const stored = localStorage.getItem(key);
    if (stored !== null) value.value = JSON.parse(stored) as T;
  } catch {
    // Keep the initial value.
  }
  value.subscribe((current) => {
    try {
      localStorage.setItem(key, JSON.stringify(current));
    } catch {
      // Keep it in memory only.
    }
  });
  return value;
}
