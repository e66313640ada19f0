import { Download, Upload } from "lucide-preact";
import { useEffect, useState } from "preact/hooks";
import { ApiError, upload, withQuery } from "../api/client";
import type { Answer } from "../api/types";
import { Button } from "../ui/Button";
import { Dialog } from "../ui/Dialog";
import { FileField } from "../ui/FileField";
import { plural } from "../ui/format";
import { Pending } from "../ui/Notice";
import { profileUrl } from "./settings";

type Preview = Answer<"ImportPreview">;

const fileUrl = (name: string) => `${profileUrl(name)}/profile.yaml`;

export function ProfileFile({ name, onImported }: { name: string; onImported: () => void }) {
  const [importing, setImporting] = useState(false);
  return (
    <div class="toolbar end">
      <Button label="Import YAML" needs="engineer" icon={Upload} onClick={() => setImporting(true)} />
      <Button label="Export YAML" icon={Download} href={fileUrl(name)} download />
      {importing && <ImportDialog name={name} onImported={onImported} onClose={() => setImporting(false)} />}
    </div>
  );
}

function ImportDialog({ name, onImported, onClose }: { name: string; onImported: () => void; onClose: () => void }) {
  const [asked, setAsked] = useState<{ file?: File; channels: "own" | "all" }>({ channels: "own" });
  const [answer, setAnswer] = useState<{ to: object; preview?: Preview; error?: Error }>();
  const { file, channels } = asked;
  const { preview, error } = answer?.to === asked ? answer : {};

  useEffect(() => {
    if (!asked.file) return;
    let wanted = true;
    upload<Preview>(withQuery(`${fileUrl(name)}/preview`, { channels: asked.channels }), asked.file, "POST").then(
      (preview) => wanted && setAnswer({ to: asked, preview }),
      (error: unknown) => wanted && setAnswer({ to: asked, error: error as Error }),
    );
    return () => (wanted = false);
  }, [name, asked]);

  const submit = async () => {
    if (!file || !preview) return;
    try {
      await upload(withQuery(fileUrl(name), { channels, stamp: preview.stamp }), file);
      onImported();
    } catch (refusal) {
      // Somebody has saved since, so the preview is worked out again.
      if (refusal instanceof ApiError && refusal.status === 409) setAsked({ ...asked });
      throw refusal;
    }
  };
  const others = answer?.preview?.channels.filter(({ other_profile }) => other_profile !== null) ?? [];

  return (
    <Dialog title={`Import into ${name}`} action="Import" disabled={!preview} onSubmit={submit} onClose={onClose}>
      <p>
        Choose an export, or a file that <code>framewatch calibrate</code> wrote, to see what it would change.
      </p>
      <FileField label="Profile file" required onChange={(file) => setAsked({ file, channels: "own" })} />
      {others.length > 0 && (
        <label class="check">
          <input
            type="checkbox"
            checked={channels === "all"}
            onChange={({ currentTarget: { checked } }) => setAsked({ file, channels: checked ? "all" : "own" })}
          />
          Also move {plural(others.length, "channel")} here from other profiles, with the file's settings in place of their own
        </label>
      )}
      {preview ? <Differences name={name} preview={preview} /> : file && <Pending error={error} />}
    </Dialog>
  );
}

function Differences({ name, preview }: { name: string; preview: Preview }) {
  const part = (title: string, changes: string[]) => (
    <div key={title}>
      <strong>{title}</strong>
      <pre class="summary">{changes.join("\n") || "No value changes."}</pre>
    </div>
  );
  const fate = ({ other_profile: other, imported }: Preview["channels"][number]) =>
    other === null ? "" : imported ? `, moved here from ${other}` : `, which stays with ${other}`;
  return (
    <section class="choices" aria-label="What the import changes">
      {part(`Profile ${name}`, preview.changes)}
      {preview.channels.map((channel) => part(`Channel ${channel.name}${fate(channel)}`, channel.changes))}
    </section>
  );
}
