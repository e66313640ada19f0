import { useEffect } from "preact/hooks";
import { alarmChanges } from "../live/store";

/** Calls `reload` when alarms change, at most once a second however many do. */
export function useAlarmChanges(reload: () => void): void {
  useEffect(() => {
    let seen = alarmChanges.peek();
    const timer = setInterval(() => {
      if (seen !== alarmChanges.peek()) reload();
      seen = alarmChanges.peek();
    }, 1000);
    return () => clearInterval(timer);
  }, [reload]);
}
