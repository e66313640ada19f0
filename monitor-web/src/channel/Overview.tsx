import { ScanSearch } from "lucide-preact";
import { useState } from "preact/hooks";
import { Duration } from "../alarms/columns";
import { alarmHref, titleOf } from "../alarms/incidents";
import { useAlarmChanges } from "../alarms/useAlarmChanges";
import { apiUrl, path, withQuery, type List } from "../api/client";
import type { Channel, Incident } from "../api/types";
import { useResource } from "../api/useResource";
import { healthOf } from "../live/health";
import { Picture } from "../live/Picture";
import { SoundBars } from "../live/SoundBars";
import { Button } from "../ui/Button";
import { formatBytes, formatDuration, formatNumber, formatTime, plural, second } from "../ui/format";
import { Pending } from "../ui/Notice";
import { Card, Facts } from "../ui/Page";
import { StateIcon } from "../ui/StateBadge";

export function Overview({ channel }: { channel: Channel }) {
  const [showDamage, setShowDamage] = useState(true);
  return (
    <div class="split overview">
      <div class="viewer" data-state={healthOf(channel).state}>
        <Picture channel={channel} showDamage={showDamage} />
        <SoundBars channelId={channel.id} />
        <Button label="Damage" icon={ScanSearch} pressed={showDamage} onClick={() => setShowDamage(!showDamage)} />
      </div>
      <div class="stack">
        <Signal channel={channel} />
        <RecentAlarms channel={channel.name} />
      </div>
    </div>
  );
}

function Signal({ channel }: { channel: Channel }) {
  // The socket leaves out changes of counters, to spare slow links.
  const counters = useResource<Channel>(apiUrl(path`channels/${channel.name}`), 2 * second).data ?? channel;
  const { format } = channel;
  const { stale } = healthOf(channel);
  const rate = (fps: number | null) => (fps === null || stale ? null : `${Number(fps.toFixed(1))} fps`);
  return (
    <Card title="Signal" actions={<span class="muted">{channel.source}</span>}>
      <Facts
        facts={{
          Format:
            format &&
            `${format.width}×${format.height}${format.interlaced ? "i" : "p"}${format.frame_rate ? Number(format.frame_rate.toFixed(2)) : ""}`,
          Pixels: format?.pixel_format,
          Colour:
            format?.colour_matrix &&
            `${format.colour_matrix}, ${format.colour_range ?? ""} range, ${format.colour_transfer?.toUpperCase() ?? ""}`,
          Sound: format && (format.sound_channels > 0 ? plural(format.sound_channels, "channel") : "None"),
          "Delivered rate": rate(counters.delivered_fps),
          "Unique rate": rate(counters.unique_fps),
          Compression: counters.bytes_received > 0 ? `${formatNumber(counters.bytes_raw / counters.bytes_received)}:1` : null,
          "Frames analysed": formatNumber(counters.frames_analyzed),
          "Frames missed": formatNumber(counters.frames_missed),
          Node: channel.node,
          Server: channel.server,
          ...(counters.behind_s > 0 && { "Behind by": formatDuration(counters.behind_s * second) }),
          ...(counters.connected && counters.spool_bytes > 0 && { "In the node's spool": formatBytes(counters.spool_bytes) }),
          ...(counters.connected && counters.spool_problem && { "Cannot spool": counters.spool_problem }),
          ...(counters.backlog_frames > 2 * (format?.frame_rate ?? 25) && {
            "Waiting on the node": plural(counters.backlog_frames, "frame"),
          }),
        }}
      />
    </Card>
  );
}

function RecentAlarms({ channel }: { channel: string }) {
  const { data, error, reload } = useResource<List<Incident>>(apiUrl("incidents", { channel, limit: 5 }));
  useAlarmChanges(reload);
  return (
    <Card title="Latest alarms" actions={<a href={withQuery("/alarms", { channel })}>All alarms</a>}>
      {!data && <Pending error={error} />}
      {data?.items.length === 0 && <p class="muted">None so far.</p>}
      <div class="recent-alarms">
        {data?.items.map((incident) => (
          <a key={incident.id} href={alarmHref(incident.lead_alarm)} data-state={incident.severity}>
            <StateIcon state={incident.severity} />
            <strong class="clipped">{titleOf(incident)}</strong>
            <span>
              <Duration fault={incident} />
            </span>
            <time class="muted">{formatTime(incident.started_at)}</time>
          </a>
        ))}
      </div>
    </Card>
  );
}
