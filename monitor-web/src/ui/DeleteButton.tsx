import { Trash2 } from "lucide-preact";
import { useState } from "preact/hooks";
import { remove } from "../api/client";
import { Button } from "./Button";
import { Dialog } from "./Dialog";

interface Props {
  /** Such as "layout Night shift". */
  what: string;
  consequence: string;
  url: string;
  onDeleted?: () => void;
}

/** Deletes a resource after asking. */
export function DeleteButton({ what, consequence, url, onDeleted }: Props) {
  const [asking, setAsking] = useState(false);
  return (
    <>
      <Button label={`Delete ${what}`} icon={Trash2} compact onClick={() => setAsking(true)} />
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
