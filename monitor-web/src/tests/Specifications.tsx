import { Download, Pencil, Plus } from "lucide-preact";
import { useState } from "preact/hooks";
import { apiUrl, ifUnchanged, path, upload, withQuery, type List } from "../api/client";
import type { Answer } from "../api/types";
import { useResource } from "../api/useResource";
import { Button } from "../ui/Button";
import { DeleteButton } from "../ui/DeleteButton";
import { Dialog } from "../ui/Dialog";
import { FileField, withoutExtension } from "../ui/FileField";
import { Pending, Warning } from "../ui/Notice";
import { Card } from "../ui/Page";
import { Table } from "../ui/Table";
import { NameField } from "../ui/TextField";
import { Baselines } from "./Baselines";

type Specification = Answer<"SpecificationView">;

const example = `segments:
  red: 0%
  yellow: 10%
alarms:
  any: { red: 0 }
under_errors:
  broken: 1s
  recovery: 3s
`;

const urlOf = (name: string) => apiUrl(path`specifications/${name}`);

export function Specifications() {
  const { data, error, reload } = useResource<List<Specification>>(apiUrl("specifications"));
  const [editing, setEditing] = useState<Specification>();
  const actions = (saved: Specification) => (
    <div class="toolbar end">
      <Button label={`Export ${saved.name}`} icon={Download} compact href={urlOf(saved.name)} download />

      <Button needs="engineer" label={`Edit ${saved.name}`} icon={Pencil} compact onClick={() => setEditing(saved)} />
      <DeleteButton
        what={`specification ${saved.name}`}
        consequence="Scripts that name it will be refused. Past runs keep their copies."
        url={urlOf(saved.name)}
        version={saved.version}
        onDeleted={reload}
      />
    </div>
  );
  return (
    <>
      <Card
        title="Specifications"
        actions={
          <Button
            needs="engineer"
            label="New or import"
            icon={Plus}
            onClick={() => setEditing({ name: "", version: 0, yaml: example })}
          />
        }
      >
        {!data ? (
          <Pending error={error} />
        ) : data.items.length === 0 ? (
          <p class="muted">None yet. A specification sets the limits that a box must keep to.</p>
        ) : (
          <Table
            rows={data.items}
            rowKey={({ name }) => name}
            columns={[
              { title: "Name", cell: ({ name }) => name },
              { title: "Limits", cell: ({ yaml }) => <pre class="yaml">{yaml}</pre>, look: "wide" },
              { title: "Actions", cell: actions, look: "actions" },
            ]}
          />
        )}
      </Card>
      <Baselines />
      {editing && <Editor saved={editing} onSaved={reload} onClose={() => setEditing(undefined)} />}
    </>
  );
}

function Editor({ saved, onSaved, onClose }: { saved: Specification; onSaved: () => void; onClose: () => void }) {
  const [name, setName] = useState(saved.name);
  const [yaml, setYaml] = useState(saved.yaml);
  const [file, setFile] = useState<File>();
  const choose = (chosen: File | undefined) => {
    setFile(chosen);
    if (chosen && !name) setName(withoutExtension(chosen));
  };
  const sameName = name.trim() === saved.name;
  const renaming = saved.name !== "" && !sameName;
  const save = (version: number) => {
    const url = withQuery(urlOf(name.trim()), renaming ? { rename_from: saved.name, rename_version: saved.version } : {});
    return upload(ifUnchanged(url, version), file ?? new Blob([yaml])).finally(onSaved);
  };
  return (
    <Dialog
      title="Specification"
      action="Save"
      onSubmit={() => save(sameName ? saved.version : 0)}
      onReplace={save}
      onClose={onClose}
    >
      <NameField value={name} onInput={setName} />
      {renaming && <Warning>This renames {saved.name}. Scripts that use the old name will be refused.</Warning>}
      {!file && (
        <textarea
          class="yaml"
          aria-label="YAML"
          rows={14}
          spellcheck={false}
          value={yaml}
          onInput={(event) => setYaml(event.currentTarget.value)}
        />
      )}
      <FileField label="Or import a file" onChange={choose} />
    </Dialog>
  );
}
