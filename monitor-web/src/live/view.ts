import { signal } from "@preact/signals";

export const maxTiles = 64;

interface Tile {
  channel: string;
  width: number;
}

/** The previews that are on screen. The server encodes nothing else for this page. */
export const view = signal<Tile[]>([]);

const wanted = new Map<Element, Tile>();
let timer: number | undefined;

function publish(): void {
  const widths = new Map<string, number>();
  if (!document.hidden) {
    for (const { channel, width } of wanted.values()) widths.set(channel, Math.max(width, widths.get(channel) ?? 0));
  }
  view.value = [...widths].slice(0, maxTiles).map(([channel, width]) => ({ channel, width }));
  timer = undefined;
}

function want(element: Element, tile: Tile | null): void {
  if (tile) wanted.set(element, tile);
  else wanted.delete(element);
  timer ??= setTimeout(publish, 80);
}

document.addEventListener("visibilitychange", publish);

/** Asks for a channel's previews at an element's width while it is visible. Returns the call that stops. */
export function requestPreviews(element: Element, channel: string): () => void {
  let visible = false;
  const update = () => {
    const width = Math.round(element.clientWidth * Math.min(devicePixelRatio, 2));
    want(element, visible && width > 0 ? { channel, width } : null);
  };
  const resize = new ResizeObserver(update);
  const scroll = new IntersectionObserver((entries) => {
    visible = entries.at(-1)?.isIntersecting ?? false;
    update();
  });
  resize.observe(element);
  scroll.observe(element);
  return () => {
    resize.disconnect();
    scroll.disconnect();
    want(element, null);
  };
}
