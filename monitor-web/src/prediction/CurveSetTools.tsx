import { Upload } from "lucide-preact";
import { useRef, useState } from "preact/hooks";
import { may } from "../access/session";
import { apiUrl, path, upload } from "../api/client";
import { Button } from "../ui/Button";
import { DeleteButton } from "../ui/DeleteButton";
import { Dialog } from "../ui/Dialog";
import type { CurveSet } from "./prediction";

const urlOf = (name: string) => apiUrl(path`prediction/curves/${name}`);

/** Imports and deletes sets of curves, and tells which set to show afterwards. */
export function CurveSetTools({ set, onChanged }: { set: CurveSet | undefined; onChanged: (name: string | null) => void }) {
  const [importing, setImporting] = useState(false);
  const picker = useRef<HTMLInputElement>(null);
  if (!may("engineer")) return null;

  const submit = async () => {
    const file = picker.current?.files?.[0];
    if (!file) return;
    const name = file.name.replace(/\.ya?ml$/i, "");
    await upload(urlOf(name), file);
    onChanged(name);
  };

  return (
    <>
      <Button label="Import curves" icon={Upload} onClick={() => setImporting(true)} />
      {set && !set.built_in && (
        <DeleteButton
          what={`curves ${set.name}`}
          consequence="Links to predictions by these curves will stop working."
          url={urlOf(set.name)}
          onDeleted={() => onChanged(null)}
        />
      )}
      {importing && (
        <Dialog title="Import curves" action="Import" onSubmit={submit} onClose={() => setImporting(false)}>
          <p>
            <code>framewatch predict fit</code> makes a set from your own clips. It takes its file's name here, and replaces a set
            of that name.
          </p>
          <input ref={picker} type="file" required aria-label="Curves file" />
        </Dialog>
      )}
    </>
  );
}
