import { Download, Upload } from "lucide-preact";
import { useRef, useState } from "preact/hooks";
import { upload } from "../api/client";
import { Button } from "../ui/Button";
import { Dialog } from "../ui/Dialog";
import { profileUrl } from "./settings";

export function ProfileFile({ name, onImported }: { name: string; onImported: () => void }) {
  const [importing, setImporting] = useState(false);
  const picker = useRef<HTMLInputElement>(null);
  const url = `${profileUrl(name)}/profile.yaml`;

  const submit = async () => {
    const file = picker.current?.files?.[0];
    if (file) await upload(url, file);
    onImported();
  };

  return (
    <div class="toolbar end">
      <Button label="Import YAML" needs="engineer" icon={Upload} onClick={() => setImporting(true)} />
      <Button label="Export YAML" icon={Download} href={url} download />
      {importing && (
        <Dialog title={`Import into ${name}`} action="Import" onSubmit={submit} onClose={() => setImporting(false)}>
          <p>
            A profile file, such as <code>framewatch calibrate</code> writes, replaces this profile and the settings of the
            channels that it names.
          </p>
          <input ref={picker} type="file" required aria-label="Profile file" />
        </Dialog>
      )}
    </div>
  );
}
