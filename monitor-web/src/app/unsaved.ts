import { useLayoutEffect } from "preact/hooks";

const forms = new Set<{ submitting: boolean }>();

export const hasUnsaved = () => forms.size > 0;

const mustAsk = () => [...forms].some(({ submitting }) => !submitting);

export const mayDiscard = () => confirm("Discard what you have not saved?");

/** Asked before the page changes. */
export const mayLeave = () => !mustAsk() || mayDiscard();

const warn = (event: Event) => mustAsk() && event.preventDefault();

/**
 * While `unsaved`, a link, the back button, a reload and closing the tab all ask first, and the sign-in page does not replace
 * the form. A form that is `submitting` may itself lead to another page, so nothing asks on its account.
 */
export function useUnsaved(unsaved: boolean, submitting = false): void {
  useLayoutEffect(() => {
    if (!unsaved) return;
    const form = { submitting };
    forms.add(form);
    addEventListener("beforeunload", warn);
    return () => {
      forms.delete(form);
      if (!hasUnsaved()) removeEventListener("beforeunload", warn);
    };
  }, [unsaved, submitting]);
}
