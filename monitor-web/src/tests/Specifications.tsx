import { Download, Pencil, Plus } from "lucide-preact";
import { useState } from "preact/hooks";
import { apiUrl, path, upload, type List } from "../api/client";
import { useResource } from "../api/useResource";
import { Button } from "../ui/Button";
import { DeleteButton } from "../ui/DeleteButton";
import { Dialog, NameField } from "../ui/Dialog";
import { Pending } from "../ui/Notice";
import { Card } from "../ui/Page";
import { Table } from "../ui/Table";
import { runPage } from "./runs";

interface Specification {
  name: string;
  yaml: string;
}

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
        onDeleted={reload}
      />
    </div>
  );
  return (
    <>
      <Card
        title="Specifications"
        actions={
          <Button needs="engineer" label="New or import" icon={Plus} onClick={() => setEditing({ name: "", yaml: example })} />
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
  // A file goes to the server as it is, since the server knows more encodings than the browser would try.
  const [file, setFile] = useState<File>();
  const choose = (chosen: File | undefined) => {
    setFile(chosen);
    if (chosen && !name) setName(chosen.name.replace(/\.[^.]*$/, ""));
  };
  const save = () => upload(urlOf(name.trim()), file ?? new File([yaml], name)).then(onSaved);
  return (
    <Dialog title="Specification" action="Save" onSubmit={save} onClose={onClose}>
      <NameField value={name} onInput={setName} />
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
      <label class="field">
        Or import a file
        <input type="file" onChange={(event) => choose(event.currentTarget.files?.[0])} />
      </label>
    </Dialog>
  );
}

function Baselines() {
  const { data, error, reload } = useResource<List<{ name: string; run: string }>>(apiUrl("baselines"));
  const remove = ({ name }: { name: string }) => (
    <DeleteButton
      what={`baseline ${name}`}
      consequence="Its run stays."
      url={apiUrl(path`baselines/${name}`)}
      onDeleted={reload}
    />
  );
  return (
    <Card title="Baselines">
      {!data ? (
        <Pending error={error} />
      ) : data.items.length === 0 ? (
        <p class="muted">None yet. Save a run as a baseline to judge later firmware against it.</p>
      ) : (
        <Table
          rows={data.items}
          rowKey={({ name }) => name}
          columns={[
            { title: "Name", cell: ({ name, run }) => <a href={runPage(run)}>{name}</a> },
            { title: "Actions", cell: remove, look: "actions" },
          ]}
        />
      )}
    </Card>
  );
}
