import { Tv } from "lucide-preact";
import { useRef } from "preact/hooks";
import { apiUrl, path, type List } from "../api/client";
import { useResource } from "../api/useResource";
import { navigate } from "../app/router";
import { connections } from "../live/link";
import { channelsByName } from "../live/store";
import { FirstNode } from "../system/AddNode";
import { Button } from "../ui/Button";
import { DeleteButton } from "../ui/DeleteButton";
import { Pending } from "../ui/Notice";
import { Select } from "../ui/Select";
import { channelOptions } from "./Choices";
import { Editor } from "./Editor";
import { SaveAsProfile } from "./SaveAsProfile";
import { channelSettingsUrl, type Settings } from "./settings";

export function ChannelSettings({ name: asked }: { name?: string }) {
  const profiles = useResource<List<Settings>>(apiUrl("profiles"));
  // Channels that are not there yet, or no longer, may have settings too.
  const options = channelOptions(profiles.data?.items.flatMap((profile) => profile.channels ?? []) ?? []);
  // It stays chosen when a node adds a channel that sorts before it, since it may be being edited.
  const first = useRef<string>();
  first.current ??= connections.value > 0 ? options[0]?.[0] : undefined;
  const name = asked ?? first.current;
  const settings = useResource<Settings>(name === undefined ? null : channelSettingsUrl(name));
  if (name === undefined) return connections.value > 0 ? <FirstNode /> : <Pending />;

  const reload = () => {
    settings.reload();
    profiles.reload();
  };

  return (
    <>
      <div class="toolbar">
        <Select
          label="Channel"
          value={name}
          options={options}
          onChange={(other) => navigate(path`/settings/channels/${other}`)}
        />
        <Button label="Live" icon={Tv} disabled={!channelsByName.value.has(name)} href={path`/channels/${name}`} />
        <span class="muted">
          {channelsByName.value.has(name)
            ? "Values set here apply to this channel alone, over its profile."
            : "No node has sent a channel of this name. These settings apply once one does."}
        </span>
        <div class="toolbar end">
          <SaveAsProfile channel={name} onSaved={reload} />
          {settings.data && settings.data.version > 0 && (
            <DeleteButton
              what={`the settings of ${name}`}
              consequence="The default profile then applies to it. Its values stay in the record of changes."
              url={channelSettingsUrl(name)}
              version={settings.data.version}
              onDeleted={reload}
            />
          )}
        </div>
      </div>
      {settings.data && profiles.data ? (
        <Editor
          key={name}
          url={channelSettingsUrl(name)}
          saved={settings.data}
          profiles={profiles.data.items}
          sample={channelsByName.value.get(name)}
          onSaved={reload}
        />
      ) : (
        <Pending error={settings.error ?? profiles.error} />
      )}
    </>
  );
}
