import "./channel.css";
import { ChevronLeft, ChevronRight, SearchX, SlidersHorizontal } from "lucide-preact";
import { titleOf, worstFirst } from "../alarms/incidents";
import { path } from "../api/client";
import type { Channel } from "../api/types";
import { address } from "../app/router";
import { healthOf } from "../live/health";
import { connections, now } from "../live/link";
import { channels, channelsByName } from "../live/store";
import { DecodableCard } from "../prediction/DecodableCard";
import { TransportCard } from "../transport/TransportCard";
import { Button } from "../ui/Button";
import { formatDuration } from "../ui/format";
import { Empty, ErrorNotice, Pending } from "../ui/Notice";
import { Page } from "../ui/Page";
import { StateBadge } from "../ui/StateBadge";
import { Charts } from "./Charts";
import { Overview } from "./Overview";
import { currentRange } from "./range";
import { RangeBar } from "./RangeBar";
import { Strips } from "./Strips";
import { useTimeline } from "./useTimeline";

export function ChannelPage({ name }: { name: string }) {
  const channel = channelsByName.value.get(name);
  const range = currentRange();
  const { timeline, error, loading } = useTimeline(channel, range);

  if (connections.value === 0) return <Pending />;
  if (!channel) {
    return (
      <Empty icon={SearchX} title={`There is no channel named ${name}`}>
        <a href="/">Go to the mosaic</a>
      </Empty>
    );
  }

  const neighbour = (step: number) => {
    const all = channels.value;
    return path`/channels/${all.at((all.indexOf(channel) + step) % all.length)?.name ?? name}` + address.value.search;
  };

  return (
    <Page
      title={name}
      status={<Status channel={channel} />}
      actions={
        <>
          <div class="joined">
            <Button label="Previous channel" icon={ChevronLeft} compact href={neighbour(-1)} />
            <Button label="Next channel" icon={ChevronRight} compact href={neighbour(1)} />
          </div>
          <Button label="Thresholds and masks" icon={SlidersHorizontal} href={path`/settings/channels/${name}`} />
        </>
      }
    >
      <Overview channel={channel} />
      <div class="stream-cards">
        <TransportCard channel={name} />
        <DecodableCard channel={name} />
      </div>
      <RangeBar channel={name} range={range} />
      <ErrorNotice error={error} />
      <div class="stack history" aria-busy={loading}>
        {timeline && <Strips channel={name} timeline={timeline} />}
        <Charts channel={name} timeline={timeline} />
      </div>
    </Page>
  );
}

function Status({ channel }: { channel: Channel }) {
  const { state, reason } = healthOf(channel);
  const faults = worstFirst(channel.incidents).map(titleOf).join(", ");
  return (
    <>
      <StateBadge state={state} label={state === "unknown" ? undefined : faults || undefined} />
      <span class="muted">
        {reason ?? (channel.state_since && `for ${formatDuration(now.value - Date.parse(channel.state_since))}`)}
      </span>
    </>
  );
}
