import { CircleAlert, TriangleAlert, type LucideIcon } from "lucide-preact";
import type { ComponentChildren } from "preact";
import { ApiError } from "../api/client";
import { reword, type Term } from "../api/wording";
import { Button } from "./Button";

interface ErrorProps {
  error: Error | undefined;
  /** The form's words for the API's fields. */
  terms?: readonly Term[];
  /** Offered when a save was refused for its version. It is given the version with which to save all the same. */
  onReplace?: (version: number) => void;
}

export function ErrorNotice({ error, terms = [], onReplace }: ErrorProps) {
  if (!error) return null;
  const stored = error instanceof ApiError ? error.version : undefined;
  return (
    <div class="notice" role="alert" data-state="red">
      <CircleAlert aria-hidden />
      <span>{reword(error.message, terms)}</span>
      {onReplace && stored !== undefined && (
        <Button label={stored === 0 ? "Save it again" : "Replace it"} tone="danger" onClick={() => onReplace(stored)} />
      )}
    </div>
  );
}

export function Warning({ children }: { children: ComponentChildren }) {
  return (
    <div class="notice" role="note" data-state="yellow">
      <TriangleAlert aria-hidden />
      <span>{children}</span>
    </div>
  );
}

export function Empty({ icon: Icon, title, children }: { icon: LucideIcon; title: string; children?: ComponentChildren }) {
  return (
    <div class="empty">
      <Icon aria-hidden />
      <h2>{title}</h2>
      {children}
    </div>
  );
}

/** Stands in for content that is still loading, or that failed to. */
export function Pending({ error, terms }: Partial<Pick<ErrorProps, "error" | "terms">>) {
  return error ? <ErrorNotice error={error} terms={terms} /> : <div class="loading" role="progressbar" aria-label="Loading" />;
}
