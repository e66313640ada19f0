import { Upload } from "lucide-preact";
import { useState } from "preact/hooks";
import { apiUrl, ifUnchanged, path, upload } from "../api/client";
import { Button } from "../ui/Button";
import { DeleteButton } from "../ui/DeleteButton";
import { Dialog } from "../ui/Dialog";
import { FileField, withoutExtension } from "../ui/FileField";
import { NameField } from "../ui/TextField";
import type { CurveSet } from "./prediction";

const urlOf = (name: string) => apiUrl(path`prediction/curves/${name}`);

/** Imports and deletes sets of curves, and tells which set to show afterwards. */
export function CurveSetTools({ set, onChanged }: { set: CurveSet | undefined; onChanged: (name: string | null) => void }) {
  const [form, setForm] = useState<{ name: string; file?: File }>();
  const save = async (version: number) => {
    if (!form?.file) return;
    await upload(ifUnchanged(urlOf(form.name.trim()), version), form.file);
    onChanged(form.name.trim());
  };

  return (
    <>
      <Button label="Import curves" needs="engineer" icon={Upload} onClick={() => setForm({ name: "" })} />
      {form && (
        <Dialog
          title="Import curves"
          action="Import"
          onSubmit={() => save(0)}
          onReplace={save}
          onClose={() => setForm(undefined)}
        >
          <p>
            <code>framewatch predict fit</code> makes a set from your own clips.
          </p>
          <FileField
            label="Curves file"
            required
            onChange={(file) => setForm({ file, name: form.name || (file ? withoutExtension(file) : "") })}
          />
          <NameField value={form.name} onInput={(name) => setForm({ ...form, name })} />
        </Dialog>
      )}
      {set && !set.built_in && (
        <DeleteButton
          what={`curves ${set.name}`}
          consequence="Links to predictions by these curves will stop working."
          url={urlOf(set.name)}
          version={set.version}
          onDeleted={() => onChanged(null)}
        />
      )}
    </>
  );
}
