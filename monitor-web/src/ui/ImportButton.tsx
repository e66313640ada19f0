import { Upload } from "lucide-preact";
import type { ComponentChildren } from "preact";
import { useRef, useState } from "preact/hooks";
import { Button } from "./Button";
import { Dialog } from "./Dialog";

interface Props {
  label: string;
  /** The dialog's, if the label says too little. */
  title?: string;
  /** What kind of file, for screen readers. */
  file: string;
  onImport: (file: File) => Promise<void>;
  /** Says what importing does. */
  children: ComponentChildren;
}

/** Asks an engineer for a file. */
export function ImportButton({ label, title = label, file, onImport, children }: Props) {
  const [asking, setAsking] = useState(false);
  const picker = useRef<HTMLInputElement>(null);
  const submit = () => (picker.current?.files?.[0] ? onImport(picker.current.files[0]) : undefined);
  return (
    <>
      <Button label={label} needs="engineer" icon={Upload} onClick={() => setAsking(true)} />
      {asking && (
        <Dialog title={title} action="Import" onSubmit={submit} onClose={() => setAsking(false)}>
          <p>{children}</p>
          <input ref={picker} type="file" required aria-label={file} />
        </Dialog>
      )}
    </>
  );
}
