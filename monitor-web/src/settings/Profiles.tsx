import { Plus } from "lucide-preact";
import { useState } from "preact/hooks";
import { apiUrl, path, send, type List } from "../api/client";
import { useResource } from "../api/useResource";
import { navigate } from "../app/router";
import { channels } from "../live/store";
import { Button } from "../ui/Button";
import { DeleteButton } from "../ui/DeleteButton";
import { Dialog, NameField } from "../ui/Dialog";
import { Pending } from "../ui/Notice";
import { byName, Select } from "../ui/Select";
import { Editor } from "./Editor";
import { ProfileFile } from "./ProfileFile";
import { defaultProfile, profileUrl, type Settings } from "./settings";

const open = (name: string) => navigate(path`/settings/profiles/${name}`);

export function Profiles({ name = defaultProfile }: { name?: string }) {
  const { data, error, reload } = useResource<List<Settings>>(apiUrl("profiles"));
  const [newName, setNewName] = useState<string | null>(null);
  if (!data) return <Pending error={error} />;

  const profile = data.items.find((item) => item.name === name);
  const users = profile?.channels ?? [];
  const sent = channels.value.filter(({ connected }) => connected);
  const create = async (created: string) => {
    await send("PUT", profileUrl(created), { version: 0, overrides: {} });
    reload();
    open(created);
  };

  return (
    <>
      <div class="toolbar">
        <Select label="Profile" value={name} options={byName(data.items)} onChange={open} />
        <Button label="New profile" needs="engineer" icon={Plus} onClick={() => setNewName("")} />
        {profile && name !== defaultProfile && (
          <DeleteButton
            what={`profile ${name}`}
            consequence="Its values stay in the record of changes."
            url={profileUrl(name)}
            onDeleted={() => {
              reload();
              open(defaultProfile);
            }}
          />
        )}
        <span class="muted">
          {name === defaultProfile
            ? "Every channel and every other profile inherits from this one."
            : `Used by ${users.join(", ") || "no channel yet: choose it under Channels"}.`}
        </span>
        {profile && <ProfileFile name={name} onImported={reload} />}
      </div>
      {profile && (
        <Editor
          key={name}
          url={profileUrl(name)}
          saved={profile}
          sample={sent.find((channel) => users.includes(channel.name)) ?? sent[0]}
          onSaved={reload}
        />
      )}
      {newName !== null && (
        <Dialog title="New profile" action="Create" onSubmit={() => create(newName.trim())} onClose={() => setNewName(null)}>
          <NameField value={newName} onInput={setNewName} />
        </Dialog>
      )}
    </>
  );
}
