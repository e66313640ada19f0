import { Save, Undo2 } from "lucide-preact";
import { useState } from "preact/hooks";
import { apiUrl, ifUnchanged, path, send } from "../api/client";
import { setParameters } from "../app/router";
import { Button } from "../ui/Button";
import { DeleteButton } from "../ui/DeleteButton";
import { Dialog } from "../ui/Dialog";
import { plural } from "../ui/format";
import { Select, type Option } from "../ui/Select";
import { NameField } from "../ui/TextField";
import { draft, type Arrangement, type Layout } from "./arrangement";

interface Props {
  arrangement: Arrangement;
  edited: boolean;
  current: Layout | undefined;
  /** The version of `current` that the arrangement began from. */
  version: number;
  onChange: (arrangement: Arrangement) => void;
  /** Called when the saved layouts have changed. */
  onStored: () => void;
}

const columnChoices = [1, 2, 3, 4, 5, 6, 8, 10].map((count): Option => [String(count), plural(count, "column")]);

const layoutUrl = (name: string) => apiUrl(path`layouts/${name}`);

export function LayoutBar({ arrangement, edited, current, version, onChange, onStored }: Props) {
  const [name, setName] = useState<string | null>(null);

  const open = (layout: string | null) => {
    draft.value = null;
    onStored();
    setParameters({ layout });
  };
  const save = async (layout: string, over: number) => {
    await send("PUT", ifUnchanged(layoutUrl(layout), over), { columns: arrangement.columns, tiles: arrangement.tiles });
    open(layout);
  };

  return (
    <div class="toolbar layout-bar">
      <span class="muted">Drag tiles, or use their buttons. Changes stay in this browser until you save them.</span>
      <div class="toolbar end">
        <Select
          label="Columns"
          any="Fit the screen"
          value={String(arrangement.columns ?? "")}
          options={columnChoices}
          onChange={(columns) => onChange({ ...arrangement, columns: Number(columns) || null })}
        />
        <Button label="Reset" icon={Undo2} disabled={!edited} onClick={() => (draft.value = null)} />
        <Button label="Save layout" needs="engineer" icon={Save} tone="primary" onClick={() => setName(current?.name ?? "")} />
        {current && (
          <DeleteButton
            what={`layout ${current.name}`}
            consequence="Screens that show it go back to the order by name."
            url={layoutUrl(current.name)}
            version={current.version}
            onDeleted={() => open(null)}
          />
        )}
      </div>
      {name !== null && (
        <Dialog
          title="Save the layout for everybody"
          action="Save"
          onSubmit={() => save(name.trim(), name.trim() === current?.name ? version : 0)}
          onReplace={(stored) => save(name.trim(), stored)}
          onClose={() => setName(null)}
        >
          <NameField value={name} onInput={setName} />
        </Dialog>
      )}
    </div>
  );
}
