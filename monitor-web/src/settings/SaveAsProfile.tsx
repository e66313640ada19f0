import { CopyPlus } from "lucide-preact";
import { useState } from "preact/hooks";
import { ifUnchanged, send } from "../api/client";
import { hasUnsaved } from "../app/unsaved";
import { Button } from "../ui/Button";
import { Dialog } from "../ui/Dialog";
import { Warning } from "../ui/Notice";
import { NameField } from "../ui/TextField";
import { defaultProfile, profileUrl } from "./settings";

/** Makes a profile of the values in force on a channel. */
export function SaveAsProfile({ channel, onSaved }: { channel: string; onSaved: () => void }) {
  const [form, setForm] = useState<{ name: string; assign: boolean; unapplied: boolean }>();
  const save = (version: number) =>
    send("PUT", ifUnchanged(`${profileUrl(form?.name.trim() ?? "")}/from-channel`, version), {
      channel,
      assign: form?.assign,
    }).then(onSaved);

  return (
    <>
      <Button
        label="Save as profile"
        needs="engineer"
        icon={CopyPlus}
        onClick={() => setForm({ name: "", assign: true, unapplied: hasUnsaved() })}
      />
      {form && (
        <Dialog
          title={`Save the tuning of ${channel} as a profile`}
          action="Save"
          disabled={form.unapplied}
          onSubmit={() => save(0)}
          onReplace={save}
          onClose={() => setForm(undefined)}
        >
          {form.unapplied && (
            <Warning>Apply or discard your changes first: the profile takes the values that are in force.</Warning>
          )}
          <NameField value={form.name} onInput={(name) => setForm({ ...form, name })} />
          {form.name.trim() === defaultProfile && <Warning>Every channel inherits from this profile.</Warning>}
          <label class="check">
            <input type="checkbox" checked={form.assign} onChange={() => setForm({ ...form, assign: !form.assign })} />
            Have this channel use the profile in place of its own values
          </label>
        </Dialog>
      )}
    </>
  );
}
