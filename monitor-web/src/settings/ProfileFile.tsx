import { Download } from "lucide-preact";
import { upload } from "../api/client";
import { Button } from "../ui/Button";
import { ImportButton } from "../ui/ImportButton";
import { profileUrl } from "./settings";

export function ProfileFile({ name, onImported }: { name: string; onImported: () => void }) {
  const url = `${profileUrl(name)}/profile.yaml`;
  return (
    <div class="toolbar end">
      <ImportButton
        label="Import YAML"
        title={`Import into ${name}`}
        file="Profile file"
        onImport={(file) => upload(url, file).then(onImported)}
      >
        A profile file, such as <code>framewatch calibrate</code> writes, replaces this profile and the settings of the channels
        that it names.
      </ImportButton>
      <Button label="Export YAML" icon={Download} href={url} download />
    </div>
  );
}
