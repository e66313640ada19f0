import { CircleAlert, type LucideIcon } from "lucide-preact";
import type { ComponentChildren } from "preact";

export function ErrorNotice({ error }: { error: Error | undefined }) {
  if (!error) return null;
  return (
    <p class="notice" role="alert" data-state="red">
      <CircleAlert aria-hidden />
      <span>{error.message}</span>
    </p>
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
export function Pending({ error }: { error?: Error }) {
  return error ? <ErrorNotice error={error} /> : <div class="loading" role="progressbar" aria-label="Loading" />;
}
