import { Trash2 } from "lucide-preact";
import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import type { Rank } from "../access/session";
import { ifUnchanged, remove } from "../api/client";
import { Button } from "./Button";
import { Dialog } from "./Dialog";

interface Props {
  /** Such as "layout Night shift". */
  what: string;
  consequence: ComponentChildren;
  url: string;
  /** Of a stored document, so that one which a colleague has just changed is not deleted unseen. */
  version?: number;
  needs?: Rank;
  onDeleted?: () => void;
}

/** Deletes a resource after asking. */
export function DeleteButton({ what, consequence, url, version, needs = "engineer", onDeleted }: Props) {
  // Fixed when the question is asked, since the list behind the dialog may be refreshed.
  const [asking, setAsking] = useState<string>();
  return (
    <>
      <Button
        label={`Delete ${what}`}
        icon={Trash2}
        compact
        needs={needs}
        onClick={() => setAsking(version === undefined ? url : ifUnchanged(url, version))}
      />
      {asking && (
        <Dialog
          title={`Delete ${what}?`}
          action="Delete"
          danger
          onSubmit={() => remove(asking).then(onDeleted)}
          onClose={() => setAsking(undefined)}
        >
          <div class="stack">{consequence}</div>
        </Dialog>
      )}
    </>
  );
}
