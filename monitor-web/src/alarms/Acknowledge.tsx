import { useState } from "preact/hooks";
import { apiUrl, path, send } from "../api/client";
import type { Incident } from "../api/types";
import { Dialog } from "../ui/Dialog";
import { formatTime } from "../ui/format";

interface Props {
  incidents: Incident[];
  /** What is being acknowledged, in words. */
  subject: string;
  onDone: () => void;
  onClose: () => void;
}

export function AcknowledgeDialog({ incidents, subject, onDone, onClose }: Props) {
  const [comment, setComment] = useState("");
  const submit = async () => {
    try {
      // One that turned red while the comment was being written still asks.
      for (const { id, severity } of incidents) {
        await send("POST", apiUrl(path`incidents/${id}/acknowledgement`), { comment, severity });
      }
    } finally {
      onDone();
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
