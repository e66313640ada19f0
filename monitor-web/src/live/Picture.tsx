import "./picture.css";
import type { ComponentChildren } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { Channel } from "../api/types";
import { formatDuration } from "../ui/format";
import { Screen } from "../ui/Screen";
import { StateIcon } from "../ui/StateBadge";
import { drawDamage } from "./damage";
import { healthOf, type Health } from "./health";
import { link, now, serverNow } from "./link";
import type { Preview } from "./messages";
import { previews } from "./store";
import { requestPreviews } from "./view";

const oldPictureMs = 3000;

interface Props {
  channel: Channel;
  showDamage?: boolean;
  /** Laid exactly over the picture. */
  children?: ComponentChildren;
}

/** A channel's moving preview, as large as fits its parent. When it is not live, it says so and for how long. */
export function Picture({ channel, showDamage = false, children }: Props) {
  const canvas = useRef<HTMLCanvasElement>(null);
  const paintedAt = useRef<number | null>(null);
  const [painted, setPainted] = useState(false);
  const { id, name } = channel;

  useEffect(() => (canvas.current ? requestPreviews(canvas.current, name) : undefined), [name]);

  useEffect(() => {
    const context = canvas.current?.getContext("2d");
    if (!context) return;
    // One picture decodes at a time and only the newest waits, so a slow machine skips pictures and does not fall behind.
    let waiting: Preview | null = null;
    let busy = false;
    const drain = async () => {
      busy = true;
      while (waiting) {
        const preview = waiting;
        waiting = null;
        if (!(await paint(context, preview, showDamage))) continue;
        paintedAt.current = serverNow();
        setPainted(true);
      }
      busy = false;
    };
    return previews.subscribe(id, (preview) => {
      waiting = preview;
      if (!busy) void drain();
    });
  }, [id, showDamage]);

  const health = healthOf(channel);
  const pictureAgeMs = paintedAt.current === null ? 0 : now.value - paintedAt.current;
  // Between its turns in a round robin a channel keeps its last picture, unless its source has failed meanwhile.
  const resting =
    channel.resting && !channel.alarms.some(({ kind }) => kind === "no_video" || kind === "scrambled") && link.value !== "lost";
  const lastSeen = health.ageMs === null ? "Not seen yet" : `Last seen ${formatDuration(health.ageMs)} ago`;
  const note = resting
    ? lastSeen
    : health.behindMs
      ? `${formatDuration(health.behindMs)} behind`
      : pictureAgeMs > oldPictureMs && `Picture ${formatDuration(pictureAgeMs)} old`;

  return (
    <Screen aspect={channel.format?.display_aspect}>
      <canvas
        ref={canvas}
        class={resting ? "resting" : health.stale ? "stale" : ""}
        role="img"
        aria-label={`Picture of ${name}`}
      />
      {!painted && (resting || !health.stale) && (
        <div class="outage waiting">{resting ? "Waiting for its turn" : "Waiting for the picture"}</div>
      )}
      {health.stale && !resting ? <Outage health={health} /> : note && <span class="picture-note">{note}</span>}
      {children}
    </Screen>
  );
}

function Outage({ health }: { health: Health }) {
  return (
    <div class="outage">
      <StateIcon state="unknown" />
      <strong title={health.reason ?? undefined}>{health.reason}</strong>
      <span>{health.ageMs === null ? "No frame yet" : `Last frame ${formatDuration(health.ageMs)} ago`}</span>
    </div>
  );
}

async function paint(context: CanvasRenderingContext2D, preview: Preview, showDamage: boolean): Promise<boolean> {
  const bitmap = await createImageBitmap(preview.jpeg).catch(() => null);
  if (!bitmap) return false;
  const { canvas } = context;
  if (canvas.width !== bitmap.width || canvas.height !== bitmap.height) {
    canvas.width = bitmap.width;
    canvas.height = bitmap.height;
  }
  context.drawImage(bitmap, 0, 0);
  bitmap.close();
  if (showDamage && preview.damage) drawDamage(context, preview.damage);
  return true;
}
