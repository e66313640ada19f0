import type { ComponentChildren } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";
import { Button } from "./Button";
import { ErrorNotice } from "./Notice";
import { TextField } from "./TextField";
import { useAction } from "./useAction";

interface Props {
  title: string;
  action: string;
  danger?: boolean;
  /** The dialog closes when this succeeds, and shows the error when it throws. */
  onSubmit: () => Promise<void> | void;
  onClose: () => void;
  children: ComponentChildren;
}

/** A modal form, open for as long as it is rendered. */
export function Dialog({ title, action, danger, onSubmit, onClose, children }: Props) {
  const dialog = useRef<HTMLDialogElement>(null);
  const heading = useId();
  const { busy, error, run } = useAction();
  useLayoutEffect(() => dialog.current?.showModal(), []);

  const submit = (event: Event) => {
    event.preventDefault();
    run(async () => {
      await onSubmit();
      onClose();
    });
  };

  return (
    <dialog ref={dialog} aria-labelledby={heading} onClose={onClose}>
      <form onSubmit={submit}>
        <h2 id={heading}>{title}</h2>
        {children}
        <ErrorNotice error={error} />
        <footer>
          <Button label="Cancel" onClick={() => dialog.current?.close()} />
          <Button label={action} tone={danger ? "danger" : "primary"} submit disabled={busy} />
        </footer>
      </form>
    </dialog>
  );
}

export function NameField({ value, onInput }: { value: string; onInput: (name: string) => void }) {
  return <TextField label="Name" required maxLength={64} value={value} onInput={onInput} />;
}
