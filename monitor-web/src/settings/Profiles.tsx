import { Plus, SearchX } from "lucide-preact";
import { useRef, useState } from "preact/hooks";
import { apiUrl, ifUnchanged, path, send, type List } from "../api/client";
import { useResource } from "../api/useResource";
import { navigate } from "../app/router";
import { hasUnsaved } from "../app/unsaved";
import { channels } from "../live/store";
import { Button } from "../ui/Button";
import { DeleteButton } from "../ui/DeleteButton";
import { Dialog } from "../ui/Dialog";
import { sameName } from "../ui/names";
import { Empty, Pending } from "../ui/Notice";
import { byName, Select } from "../ui/Select";
import { NameField } from "../ui/TextField";
import { Editor } from "./Editor";
import { ProfileFile } from "./ProfileFile";
import { defaultProfile, profileUrl, type Settings } from "./settings";

const open = (name: string) => navigate(path`/settings/profiles/${name}`);

export function Profiles({ name = defaultProfile }: { name?: string }) {
  const { data, error, reload } = useResource<List<Settings>>(apiUrl("profiles"));
  const [newName, setNewName] = useState<string | null>(null);
  const [created, setCreated] = useState<Settings>();
  const shown = useRef<Settings>();
  if (!data) return <Pending error={error} />;

  // One that a colleague deletes stays for as long as it has edits here, which can save it again.
  const kept = hasUnsaved() ? shown.current : created;
  const profile = [...data.items, kept].find((item) => item && sameName(item.name, name));
  shown.current = profile;
  const users = profile?.channels ?? [];
  const sent = channels.value.filter(({ connected }) => connected);
  const create = async (wanted: string) => {
    if (wanted === defaultProfile) throw new Error(`The profile '${defaultProfile}' exists already.`);
    setCreated(await send<Settings>("PUT", ifUnchanged(profileUrl(wanted), 0), { overrides: {} }));
    reload();
    open(wanted);
  };

  return (
    <>
      <div class="toolbar">
        <Select label="Profile" value={profile?.name ?? name} options={byName(data.items)} onChange={open} />
        <Button label="New profile" needs="engineer" icon={Plus} onClick={() => setNewName("")} />
        {profile && name !== defaultProfile && (
          <DeleteButton
            what={`profile ${name}`}
            consequence="Its values stay in the record of changes."
            url={profileUrl(name)}
            version={profile.version}
            onDeleted={() => {
              setCreated(undefined);
              reload();
              open(defaultProfile);
            }}
          />
        )}
        <span class="muted">
          {name === defaultProfile
            ? "Every channel and every other profile inherits from this one."
            : profile && `Used by ${users.join(", ") || "no channel yet: choose it under Channels"}.`}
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
      {!profile && <Empty icon={SearchX} title={`There is no profile named ${name}`} />}
      {newName !== null && (
        <Dialog title="New profile" action="Create" onSubmit={() => create(newName.trim())} onClose={() => setNewName(null)}>
          <NameField value={newName} onInput={setNewName} />
        </Dialog>
      )}
    </>
  );
}
