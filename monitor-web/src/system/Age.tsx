import { now } from "../live/link";
import { blank, formatDuration } from "../ui/format";

export function Age({ time, suffix = "" }: { time: string | null; suffix?: string }) {
  return <>{time ? formatDuration(now.value - Date.parse(time)) + suffix : blank}</>;
}
