export const blank = "–";

export const second = 1000;
export const minute = 60 * second;
export const hour = 60 * minute;
export const day = 24 * hour;

export function formatDuration(ms: number): string {
  const two = (large: number, largeName: string, small: number, smallName: string) => {
    const rest = Math.floor((ms % large) / small);
    return `${Math.floor(ms / large)} ${largeName}` + (rest > 0 ? ` ${rest} ${smallName}` : "");
  };
  if (ms >= day) return two(day, "d", hour, "h");
  if (ms >= hour) return two(hour, "h", minute, "min");
  if (ms >= minute) return two(minute, "min", second, "s");
  return `${Math.max(0, Math.floor(ms / second))} s`;
}

/** As `formatDuration`, but fine enough for a fault of one frame. */
export function formatExactDuration(ms: number): string {
  if (ms < second) return `${Math.max(0, Math.round(ms))} ms`;
  return ms < 10 * second ? `${Number((ms / second).toFixed(1))} s` : formatDuration(ms);
}

const threeDigits = new Intl.NumberFormat(undefined, { maximumSignificantDigits: 3 });
const whole = new Intl.NumberFormat(undefined, { maximumFractionDigits: 0 });

export function formatNumber(value: number | null | undefined): string {
  if (value === null || value === undefined || Number.isNaN(value)) return blank;
  return Math.abs(value) >= 1000 ? whole.format(value) : threeDigits.format(Number(value.toFixed(5)) + 0);
}

export function formatBytes(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${formatNumber(bytes / 1000 ** power)} ${["B", "kB", "MB", "GB", "TB"][power] ?? ""}`;
}

/** `2026-03-01T10:00:00.000` in the viewer's time zone. */
export function localIso(time: number | string): string {
  const date = new Date(time);
  return new Date(date.getTime() - date.getTimezoneOffset() * minute).toISOString().slice(0, -1);
}

/** The viewer's offset at that time, such as `UTC+5:30`. It tells apart the hour that comes twice when summer time ends. */
export function formatZone(time: number | string): string {
  const ahead = -new Date(time).getTimezoneOffset();
  const [hours, minutes] = [Math.floor(Math.abs(ahead) / 60), Math.abs(ahead) % 60];
  return ahead === 0 ? "UTC" : `UTC${ahead < 0 ? "−" : "+"}${hours}${minutes > 0 ? `:${String(minutes).padStart(2, "0")}` : ""}`;
}

/** For a text that names the zone elsewhere. */
export const formatLocalTime = (time: number | string) => localIso(time).slice(0, 19).replace("T", " ");

export const formatTime = (time: number | string) => `${formatLocalTime(time)} ${formatZone(time)}`;

export const formatExactTime = (time: number | string) => `${localIso(time).replace("T", " ")} ${formatZone(time)}`;

export const capitalise = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);

export const plural = (count: number, noun: string) => `${formatNumber(count)} ${noun}${count === 1 ? "" : "s"}`;
