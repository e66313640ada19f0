import { Tv } from "lucide-preact";
import { apiUrl, path, type List } from "../api/client";
import { useResource } from "../api/useResource";
import { navigate } from "../app/router";
import { connections } from "../live/link";
import { channels, channelsByName } from "../live/store";
import { FirstNode } from "../system/AddNode";
import { Button } from "../ui/Button";
import { Pending } from "../ui/Notice";
import { byName, Select } from "../ui/Select";
import { Editor } from "./Editor";
import { channelSettingsUrl, type Settings } from "./settings";

export function ChannelSettings({ name = channels.value[0]?.name }: { name?: string }) {
  const settings = useResource<Settings>(name === undefined ? null : channelSettingsUrl(name));
  const profiles = useResource<List<Settings>>(apiUrl("profiles"));
  if (name === undefined) return connections.value > 0 ? <FirstNode /> : <Pending />;

  return (
    <>
      <div class="toolbar">
        <Select
          label="Channel"
          value={name}
          options={byName(channels.value)}
          onChange={(other) => navigate(path`/settings/channels/${other}`)}
        />
        <Button label="Live" icon={Tv} href={path`/channels/${name}`} />
        <span class="muted">Values set here apply to this channel alone, over its profile.</span>
      </div>
      {settings.data && profiles.data ? (
        <Editor
          key={name}
          url={channelSettingsUrl(name)}
          saved={settings.data}
          profiles={profiles.data.items}
          sample={channelsByName.value.get(name)}
          onSaved={settings.reload}
        />
      ) : (
        <Pending error={settings.error ?? profiles.error} />
      )}
    </>
  );
}
