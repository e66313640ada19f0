import { useState } from "preact/hooks";
import { apiUrl, path, send } from "../api/client";
import type { Alarm } from "../api/types";
import { Dialog } from "../ui/Dialog";
import { formatTime } from "../ui/format";

interface Props {
  alarms: Alarm[];
  /** What is being acknowledged, in words. */
  subject: string;
  onDone: () => void;
  onClose: () => void;
}

export function AcknowledgeDialog({ alarms, subject, onDone, onClose }: Props) {
  const [comment, setComment] = useState("");
  const submit = async () => {
    try {
      for (const alarm of alarms.filter(({ acknowledgement }) => !acknowledgement)) {
        await send("POST", apiUrl(path`alarms/${alarm.id}/acknowledgement`), { comment });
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

export function Acknowledgement({ by, at, comment }: NonNullable<Alarm["acknowledgement"]>) {
  return (
    <div class="acknowledgement">
      {comment && <p>{comment}</p>}
      <span class="muted">
        Acknowledged by {by}, <time>{formatTime(at)}</time>
      </span>
    </div>
  );
}
