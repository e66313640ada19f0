import { Trash2 } from "lucide-preact";
import { useState } from "preact/hooks";
import type { Rank } from "../access/session";
import { remove } from "../api/client";
import { Button } from "./Button";
import { Dialog } from "./Dialog";

interface Props {
  /** Such as "layout Night shift". */
  what: string;
  consequence: string;
  url: string;
  needs?: Rank;
  onDeleted?: () => void;
}

/** Deletes a resource after asking. */
export function DeleteButton({ what, consequence, url, needs = "engineer", onDeleted }: Props) {
  const [asking, setAsking] = useState(false);
  return (
    <>
      <Button label={`Delete ${what}`} icon={Trash2} compact needs={needs} onClick={() => setAsking(true)} />
      {asking && (
        <Dialog
          title={`Delete ${what}?`}
          action="Delete"
          danger
          onSubmit={() => remove(url).then(onDeleted)}
          onClose={() => setAsking(false)}
        >
          <p>{consequence}</p>
        </Dialog>
      )}
    </>
  );
}
