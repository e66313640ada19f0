import { Download, ExternalLink, ImageOff, Pause, Play, ScanSearch } from "lucide-preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { apiUrl, path } from "../api/client";
import type { Alarm, Answer } from "../api/types";
import { useResource } from "../api/useResource";
import { drawDamage } from "../live/damage";
import { now } from "../live/link";
import { Button } from "../ui/Button";
import { formatNumber, second } from "../ui/format";
import { Empty, Pending } from "../ui/Notice";
import { Card } from "../ui/Page";
import { Screen } from "../ui/Screen";

type WorstFrame = Answer<"WorstFrameView">;

type ClipPicture = Answer<"ClipPictureView">;

/** Evidence is still being gathered while an alarm is open, and for this long after. */
const settlingMs = 15 * second;

export function Evidence({ alarm }: { alarm: Alarm }) {
  const base = path`alarms/${alarm.id}`;
  const gathering = alarm.ended_at === null || now.value - Date.parse(alarm.ended_at) < settlingMs;
  const { data, error } = useResource<Answer<"EvidenceView">>(apiUrl(`${base}/evidence`), gathering ? 2 * second : undefined);

  if (!data && error?.status !== 404) return <Pending error={error} />;
  if (!data || (!data.frame && data.clip.length === 0)) {
    return (
      <div class="card">
        <Empty icon={ImageOff} title={gathering ? "No evidence yet" : "No evidence is kept"}>
          {gathering ? "Pictures appear here once they are stored." : "There was no picture, or retention has removed it."}
        </Empty>
      </div>
    );
  }
  return (
    <div class="halves">
      {data.frame && <Frame frame={data.frame} base={base} />}
      {data.clip.length > 0 && <Clip pictures={data.clip} base={base} aspect={data.frame?.display_aspect} />}
    </div>
  );
}

function Frame({ frame, base }: { frame: WorstFrame; base: string }) {
  const [marked, setMarked] = useState(true);
  const overlay = useRef<HTMLCanvasElement>(null);
  const { damage } = frame;
  // A worse frame can replace this one while the alarm is open, so its number is part of the address.
  const url = apiUrl(`${base}/frame.png`, { frame: frame.number });

  useEffect(() => {
    const context = overlay.current?.getContext("2d");
    context?.clearRect(0, 0, context.canvas.width, context.canvas.height);
    if (!context || !damage || !marked) return;
    drawDamage(context, { ...damage, cells: Uint8Array.from(atob(damage.cells), (byte) => byte.charCodeAt(0)) });
  }, [damage, marked]);

  return (
    <Card
      title="Worst frame"
      actions={
        <>
          {damage && <Button label="Damage" icon={ScanSearch} pressed={marked} onClick={() => setMarked(!marked)} />}
          <Button label="Full size" icon={ExternalLink} href={url} />
          <Button label="Download the exact samples (Y4M)" icon={Download} compact href={apiUrl(`${base}/frame.y4m`)} download />
        </>
      }
    >
      <div class="viewer">
        <Screen aspect={frame.display_aspect}>
          <img src={url} alt="The worst frame" />
          <canvas ref={overlay} width={1280} height={720} />
        </Screen>
      </div>
      <p class="muted">
        Frame {formatNumber(frame.number)}, {frame.width}×{frame.height}
      </p>
    </Card>
  );
}

function Clip({ pictures, base, aspect }: { pictures: ClipPicture[]; base: string; aspect: number | undefined }) {
  const [position, setPosition] = useState(0);
  const [playing, setPlaying] = useState(!matchMedia("(prefers-reduced-motion)").matches);
  const offset = pictures[position]?.offset_ms ?? 0;
  const next = (position + 1) % pictures.length;
  const pause = next === 0 ? second : (pictures[next]?.offset_ms ?? 0) - offset;

  useEffect(() => {
    if (!playing) return;
    const timer = setTimeout(() => setPosition(next), Math.min(pause, second));
    return () => clearTimeout(timer);
  }, [playing, next, pause]);

  return (
    <Card
      title="Before and after"
      actions={<Button label={playing ? "Pause" : "Play"} icon={playing ? Pause : Play} onClick={() => setPlaying(!playing)} />}
    >
      <div class="viewer">
        <Screen aspect={aspect}>
          {pictures.map(({ index }, place) => (
            <img
              key={index}
              src={apiUrl(`${base}/clip/${index}.jpg`)}
              alt="Preview around the alarm"
              hidden={place !== position}
            />
          ))}
        </Screen>
      </div>
      <div class="scrubber">
        <input
          type="range"
          aria-label="Position in the clip"
          max={pictures.length - 1}
          value={position}
          onInput={(event) => {
            setPlaying(false);
            setPosition(event.currentTarget.valueAsNumber);
          }}
        />
        <output class="muted">
          {(Math.abs(offset) / second).toFixed(1)} s {offset < 0 ? "before" : "after"} the start
        </output>
      </div>
    </Card>
  );
}
