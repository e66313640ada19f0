import { useLayoutEffect } from "preact/hooks";

const forms = new Set<object>();

export const hasUnsaved = () => forms.size > 0;

export const mayDiscard = () => confirm("Discard what you have not saved?");

/** Asked before the page changes. */
export const mayLeave = () => !hasUnsaved() || mayDiscard();

const warn = (event: Event) => event.preventDefault();

/** While `unsaved`, a link, the back button, a reload and closing the tab all ask first. */
export function useUnsaved(unsaved: boolean): void {
  useLayoutEffect(() => {
    if (!unsaved) return;
    const form = {};
    forms.add(form);
    addEventListener("beforeunload", warn);
    return () => {
      forms.delete(form);
      if (!hasUnsaved()) removeEventListener("beforeunload", warn);
    };
  }, [unsaved]);
}
