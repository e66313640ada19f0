import { useState } from "preact/hooks";
import { apiUrl, path, send } from "../api/client";
import type { Incident } from "../api/types";
import { Dialog } from "../ui/Dialog";
import { formatTime } from "../ui/format";
import { acknowledgeAll } from "./acknowledgeAll";

interface Props {
  incidents: Incident[];
  /** What is being acknowledged, in words. */
  subject: string;
  /** `remark` tells of incidents that were passed over. */
  onDone: (remark?: string) => void;
  onClose: () => void;
}

export function AcknowledgeDialog({ incidents, subject, onDone, onClose }: Props) {
  const [comment, setComment] = useState("");
  const submit = async () => {
    let remark: string | undefined;
    try {
      // One that turned red while the comment was being written still asks.
      const { acknowledged, passedOver } = await acknowledgeAll(incidents, ({ id, severity }) =>
        send("POST", apiUrl(path`incidents/${id}/acknowledgement`), { comment, severity }),
      );
      // A comment that was stored nowhere stays in the dialog.
      if (acknowledged === 0 && (incidents.length === 1 || comment.trim() !== "")) {
        throw new Error([...new Set(passedOver)].join("\n"));
      }
      if (passedOver.length > 0) {
        remark = `Acknowledged ${acknowledged}. Passed over ${passedOver.length} that somebody else had taken meanwhile.`;
      }
    } finally {
      onDone(remark);
    }
  };
  return (
    <Dialog title={`Acknowledge ${subject}`} action="Acknowledge" onSubmit={submit} onClose={onClose}>
      <label class="field">
        Comment
        <textarea
          rows={3}
          maxLength={1000}
          placeholder="What was found or done (optional)"
          value={comment}
          onInput={(event) => setComment(event.currentTarget.value)}
        />
      </label>
    </Dialog>
  );
}

export function Acknowledgement({ by, at, comment }: NonNullable<Incident["acknowledgement"]>) {
  return (
    <div class="acknowledgement">
      {comment && <p>{comment}</p>}
      <span class="muted">
        Acknowledged by {by}, <time>{formatTime(at)}</time>
      </span>
    </div>
  );
}
