import { useEffect } from "preact/hooks";
import { alarmChanges } from "../live/store";

/** The socket tells of a change before it is stored, so a list is also loaded these many seconds after the last one. */
const secondsAfterChange = [0, 2, 5, 12, 30];

/** Calls `reload` when alarms change, at most once a second however many do. */
export function useAlarmChanges(reload: () => void): void {
  useEffect(() => {
    let seen = alarmChanges.peek();
    let quietSeconds = 0;
    const timer = setInterval(() => {
      quietSeconds = seen === alarmChanges.peek() ? quietSeconds + 1 : 0;
      seen = alarmChanges.peek();
      if (secondsAfterChange.includes(quietSeconds)) reload();
    }, 1000);
    return () => clearInterval(timer);
  }, [reload]);
}
