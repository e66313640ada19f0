import { apiUrl, path, upload } from "../api/client";
import { DeleteButton } from "../ui/DeleteButton";
import { ImportButton } from "../ui/ImportButton";
import type { CurveSet } from "./prediction";

const urlOf = (name: string) => apiUrl(path`prediction/curves/${name}`);

/** Imports and deletes sets of curves, and tells which set to show afterwards. */
export function CurveSetTools({ set, onChanged }: { set: CurveSet | undefined; onChanged: (name: string | null) => void }) {
  const save = async (file: File) => {
    const name = file.name.replace(/\.ya?ml$/i, "");
    await upload(urlOf(name), file);
    onChanged(name);
  };

  return (
    <>
      <ImportButton label="Import curves" file="Curves file" onImport={save}>
        <code>framewatch predict fit</code> makes a set from your own clips. It takes its file's name here, and replaces a set of
        that name.
      </ImportButton>
      {set && !set.built_in && (
        <DeleteButton
          what={`curves ${set.name}`}
          consequence="Links to predictions by these curves will stop working."
          url={urlOf(set.name)}
          onDeleted={() => onChanged(null)}
        />
      )}
    </>
  );
}
