import { batch } from "@preact/signals";
import { loadCatalog } from "../api/catalog";
import { apiUrl, loadSession } from "../api/client";
import { connections, link, serverNow, storageProblem, syncClock } from "./link";
import { BinaryType, readPreview, readSound, readValues, type TextMessage } from "./messages";
import { alarmChanges, channelsByName, frames, newestFrames, previews, sound } from "./store";
import { view } from "./view";

/** The server ticks each second; a link this quiet is dead, although TCP may take minutes to say so. */
const silenceLimitMs = 8000;
const longestRetryMs = 5000;

let failures = 0;
let columns = new Map<string, number>();

/** Opens the page's one socket, and opens it again whenever it is lost. A refused socket does not tell why, so this asks first. */
export function connect(): void {
  loadSession().then(
    // The user may sign in from another tab.
    ({ role }) => (role ? open() : setTimeout(connect, longestRetryMs)),
    connectLater,
  );
}

function connectLater(): void {
  link.value = "lost";
  // The random part keeps a room of screens from returning in step.
  setTimeout(connect, Math.min(longestRetryMs, 250 * 2 ** failures++) * (0.5 + Math.random() / 2));
}

function open(): void {
  const socket = new WebSocket(location.origin.replace(/^http/, "ws") + apiUrl("live"));
  socket.binaryType = "arraybuffer";
  const post = (message: object) => socket.send(JSON.stringify(message));
  let stopSendingViews: (() => void) | undefined;
  let heardAt = performance.now();
  let ended = false;

  const watchdog = setInterval(() => {
    if (performance.now() - heardAt > silenceLimitMs) retry();
  }, 1000);

  function retry() {
    if (ended) return;
    ended = true;
    clearInterval(watchdog);
    stopSendingViews?.();
    socket.onmessage = null;
    socket.close();
    connectLater();
  }

  socket.onclose = retry;
  socket.onopen = () => {
    stopSendingViews = view.subscribe((tiles) => post({ type: "view", tiles }));
    loadCatalog().catch(retry);
  };
  socket.onmessage = ({ data }: MessageEvent<string | ArrayBuffer>) => {
    heardAt = performance.now();
    if (typeof data === "string") batch(() => onText(JSON.parse(data) as TextMessage));
    else onBinary(data, (sequence) => post({ type: "ack", sequence }));
  };
}

function onText(message: TextMessage): void {
  switch (message.type) {
    case "hello":
      syncClock(message.now);
      columns = new Map(message.metrics.map((name, column) => [name, column]));
      newestFrames.clear();
      channelsByName.value = new Map(message.channels.map((channel) => [channel.name, channel]));
      link.value = "live";
      connections.value++;
      break;
    case "tick":
      failures = 0;
      syncClock(message.now);
      link.value = message.limited ? "limited" : "live";
      storageProblem.value = message.storage_problem;
      break;
    case "channel":
      channelsByName.value = new Map(channelsByName.value).set(message.channel.name, message.channel);
      break;
    case "channel_removed":
      channelsByName.value = new Map([...channelsByName.value].filter(([name]) => name !== message.name));
      break;
    case "alarm":
    case "incident":
      alarmChanges.value++;
      break;
  }
}

function onBinary(data: ArrayBuffer, acknowledge: (sequence: number) => void): void {
  switch (new Uint8Array(data)[0]) {
    case BinaryType.values:
      for (const frame of readValues(data, columns)) {
        newestFrames.set(frame.channelId, { captured: frame.time, arrived: serverNow() });
        frames.publish(frame.channelId, frame);
      }
      break;
    case BinaryType.sound:
      for (const [channelId, levels] of readSound(data)) sound.publish(channelId, levels);
      break;
    case BinaryType.preview: {
      const preview = readPreview(data);
      acknowledge(preview.sequence);
      previews.publish(preview.channelId, preview);
      break;
    }
  }
}
