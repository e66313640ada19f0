import { Boxes, Pencil, Plus } from "lucide-preact";
import { useState } from "preact/hooks";
import { apiUrl, ifUnchanged, path, send, withQuery, type List } from "../api/client";
import { useResource } from "../api/useResource";
import type { Group } from "../mosaic/arrangement";
import { Button } from "../ui/Button";
import { DeleteButton } from "../ui/DeleteButton";
import { Dialog } from "../ui/Dialog";
import { Empty, Pending } from "../ui/Notice";
import { Table, type Column } from "../ui/Table";
import { NameField } from "../ui/TextField";
import { channelOptions, Choices } from "./Choices";

const groupUrl = (name: string) => apiUrl(path`groups/${name}`);

export function Groups() {
  const { data, error, reload } = useResource<List<Group>>(apiUrl("groups"));
  const [editing, setEditing] = useState<Group>();
  if (!data) return <Pending error={error} />;

  const columns: Column<Group>[] = [
    { title: "Group", look: "wide", cell: ({ name }) => <a href={withQuery("/", { group: name })}>{name}</a> },
    { title: "Channels", look: "wide", cell: (group) => group.channels.join(", ") },
    {
      title: "Edit",
      look: "actions",
      cell: (group) => (
        <div class="toolbar end">
          <Button label={`Edit group ${group.name}`} needs="engineer" icon={Pencil} compact onClick={() => setEditing(group)} />
          <DeleteButton
            what={`group ${group.name}`}
            consequence="Its channels stay."
            url={groupUrl(group.name)}
            version={group.version}
            onDeleted={reload}
          />
        </div>
      ),
    },
  ];

  return (
    <>
      <div class="toolbar">
        <Button
          label="New group"
          needs="engineer"
          icon={Plus}
          onClick={() => setEditing({ name: "", version: 0, channels: [] })}
        />
        <span class="muted">A group narrows the mosaic to some channels, such as one rack or one multiplex.</span>
      </div>
      {data.items.length === 0 ? (
        <Empty icon={Boxes} title="No groups so far" />
      ) : (
        <Table columns={columns} rows={data.items} rowKey={({ name }) => name} />
      )}
      {editing && <GroupDialog group={editing} onSaved={reload} onClose={() => setEditing(undefined)} />}
    </>
  );
}

function GroupDialog({ group, onSaved, onClose }: { group: Group; onSaved: () => void; onClose: () => void }) {
  const isNew = group.name === "";
  const [name, setName] = useState(group.name);
  const [members, setMembers] = useState(group.channels);

  const save = (version: number) =>
    send("PUT", ifUnchanged(groupUrl(name.trim()), version), { channels: members }).finally(onSaved);

  return (
    <Dialog
      title={isNew ? "New group" : `Group ${group.name}`}
      action="Save"
      onSubmit={() => save(group.version)}
      onReplace={save}
      onClose={onClose}
    >
      {isNew && <NameField value={name} onInput={setName} />}
      <Choices what="channels" options={channelOptions(group.channels)} chosen={members} onChange={setMembers} />
    </Dialog>
  );
}
