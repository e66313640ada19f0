import type { ComponentChildren } from "preact";
import { useId, useLayoutEffect, useRef, useState } from "preact/hooks";
import { ApiError } from "../api/client";
import type { Term } from "../api/wording";
import { mayDiscard, useUnsaved } from "../app/unsaved";
import { Button } from "./Button";
import { ErrorNotice } from "./Notice";
import { useAction } from "./useAction";

interface Props {
  title: string;
  action: string;
  danger?: boolean;
  /** The action cannot be taken yet. */
  disabled?: boolean;
  terms?: readonly Term[];
  /** The dialog closes when this succeeds, and shows the error when it throws. */
  onSubmit: () => unknown;
  /** Saves over the stored version, once the user has been told of it and has chosen to. */
  onReplace?: (version: number) => Promise<unknown>;
  onClose: () => void;
  children: ComponentChildren;
}

/** A modal form, open for as long as it is rendered. Once something is typed, only Cancel drops it without asking. */
export function Dialog({ title, action, danger, disabled, terms, onSubmit, onReplace, onClose, children }: Props) {
  const dialog = useRef<HTMLDialogElement>(null);
  const heading = useId();
  const [edited, setEdited] = useState(false);
  const { busy, error, run, clear } = useAction();
  useLayoutEffect(() => dialog.current?.showModal(), []);
  useUnsaved(edited, busy);

  const finish = (work: () => unknown) =>
    run(async () => {
      await work();
      onClose();
    });
  const submit = (event: Event) => {
    event.preventDefault();
    finish(onSubmit);
  };
  // An offer to replace holds only for the name that was refused.
  const noteInput = ({ target }: Event) => {
    if (target instanceof HTMLInputElement && target.type === "search") return;
    setEdited(true);
    if (error instanceof ApiError && error.version !== undefined) clear();
  };
  // Browsers let a page refuse Escape only once in a row, so the dialog is opened again instead.
  const closed = () => {
    if (edited && dialog.current?.returnValue === "" && !mayDiscard()) dialog.current.showModal();
    else onClose();
  };

  return (
    <dialog ref={dialog} aria-labelledby={heading} onClose={closed}>
      <form onSubmit={submit} onInput={noteInput}>
        <h2 id={heading}>{title}</h2>
        {children}
        <ErrorNotice error={error} terms={terms} onReplace={onReplace && ((version) => finish(() => onReplace(version)))} />
        <footer>
          <Button label="Cancel" onClick={() => dialog.current?.close("cancel")} />
          <Button label={action} tone={danger ? "danger" : "primary"} submit disabled={busy || disabled} />
        </footer>
      </form>
    </dialog>
  );
}
