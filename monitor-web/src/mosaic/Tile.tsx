import { ArrowLeft, ArrowRight, Check, Maximize2, Minimize2 } from "lucide-preact";
import { useState } from "preact/hooks";
import { alarmHref, durationOf, titleOf, worstFirst } from "../alarms/incidents";
import { path } from "../api/client";
import type { Channel } from "../api/types";
import { healthOf } from "../live/health";
import { link } from "../live/link";
import { Picture } from "../live/Picture";
import { SoundBars } from "../live/SoundBars";
import { Button } from "../ui/Button";
import { formatDuration } from "../ui/format";
import { StateIcon, stateTitles } from "../ui/StateBadge";
import type { Placed } from "./arrangement";

const dragType = "application/x-framewatch-channel";

interface Props extends Placed {
  onToggleSize: () => void;
  onEarlier: (() => void) | undefined;
  onLater: (() => void) | undefined;
  /** Another channel's tile was dropped on this one. */
  onDrop: (channel: string) => void;
}

export function Tile({ channel, large, onToggleSize, onEarlier, onLater, onDrop }: Props) {
  const [targeted, setTargeted] = useState(false);
  const { state } = healthOf(channel);
  const { name, format } = channel;

  return (
    <article
      class={`tile ${large ? "large" : ""} ${targeted ? "targeted" : ""}`}
      aria-label={name}
      data-state={state}
      draggable
      onDragStart={(event) => event.dataTransfer?.setData(dragType, name)}
      onDragOver={(event) => {
        if (!event.dataTransfer?.types.includes(dragType)) return;
        event.preventDefault();
        setTargeted(true);
      }}
      onDragLeave={() => setTargeted(false)}
      onDrop={(event) => {
        event.preventDefault();
        setTargeted(false);
        onDrop(event.dataTransfer?.getData(dragType) ?? "");
      }}
    >
      <a class="tile-body" href={path`/channels/${name}`} draggable={false} aria-label={`${name}: ${stateTitles[state]}`}>
        <div class="tile-picture">
          <Picture channel={channel} />
          <SoundBars channelId={channel.id} />
        </div>
        <div class="tile-caption">
          <StateIcon state={state} />
          <strong class="clipped">{name}</strong>
          {format && <span class="muted">{`${format.height}${format.interlaced ? "i" : "p"}`}</span>}
        </div>
      </a>
      <AlarmBar channel={channel} />
      <div class="tile-tools joined">
        <Button label="Move earlier" icon={ArrowLeft} compact disabled={!onEarlier} onClick={onEarlier} />
        <Button label="Move later" icon={ArrowRight} compact disabled={!onLater} onClick={onLater} />
        <Button label={large ? "Shrink" : "Enlarge"} icon={large ? Minimize2 : Maximize2} compact onClick={onToggleSize} />
      </div>
    </article>
  );
}

/** What is wrong and since when. It leads to the evidence. */
function AlarmBar({ channel }: { channel: Channel }) {
  const incidents = worstFirst(channel.incidents);
  const worst = incidents[0];
  if (!worst || link.value === "lost") return null;
  const isKnown = healthOf(channel).state !== "unknown";
  const state = isKnown ? worst.severity : "unknown";
  return (
    <a class="alarm-bar" data-state={state} href={alarmHref(worst.lead_alarm)} draggable={false} title="Show the evidence">
      <StateIcon state={state} />
      <span class="clipped">{(isKnown ? "" : "Last seen: ") + incidents.map(titleOf).join(", ")}</span>
      {worst.acknowledgement && <Check aria-label="Acknowledged" />}
      <time>{formatDuration(durationOf(worst))}</time>
    </a>
  );
}
