import { useEffect } from "preact/hooks";
import { setParameters } from "../app/router";

export function enterWall(): void {
  setParameters({ wall: 1 });
  // Where the browser refuses full screen, or has none, the wall fills the window.
  if (document.fullscreenEnabled) document.documentElement.requestFullscreen().catch(() => undefined);
}

export function leaveWall(): void {
  setParameters({ wall: null }, { replace: true });
}

/** While the wall is up: Escape leaves it, the screen stays awake, and the page's own bars are hidden. */
export function useWall(active: boolean): void {
  useEffect(() => {
    if (!active) return;
    const listening = new AbortController();
    const listen = <K extends keyof DocumentEventMap>(type: K, listener: (event: DocumentEventMap[K]) => void) =>
      document.addEventListener(type, listener, { signal: listening.signal });

    let lock: Promise<WakeLockSentinel | undefined> | undefined;
    const stayAwake = () => {
      if ("wakeLock" in navigator && !document.hidden) lock = navigator.wakeLock.request().catch(() => undefined);
    };
    stayAwake();
    listen("visibilitychange", stayAwake);
    listen("keydown", ({ key }) => key === "Escape" && leaveWall());
    listen("fullscreenchange", () => document.fullscreenElement === null && leaveWall());
    document.body.classList.add("wall");

    return () => {
      listening.abort();
      document.body.classList.remove("wall");
      void lock?.then((sentinel) => sentinel?.release());
      if (document.fullscreenElement) void document.exitFullscreen();
    };
  }, [active]);
}
