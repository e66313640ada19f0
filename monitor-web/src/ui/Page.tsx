import type { ComponentChildren } from "preact";
import { useEffect } from "preact/hooks";
import { may, type Rank } from "../access/session";
import type { Paged } from "../api/usePaged";
import { Button } from "./Button";
import { blank } from "./format";

export function useTitle(title: string): void {
  useEffect(() => {
    document.title = `${title} · Framewatch`;
  }, [title]);
}

interface Props {
  title: string;
  /** Beside the heading. */
  status?: ComponentChildren;
  /** At the far end of the heading's row. */
  actions?: ComponentChildren;
  children: ComponentChildren;
}

export function Page({ title, status, actions, children }: Props) {
  useTitle(title);
  return (
    <div class="page">
      <header class="toolbar">
        <h1>{title}</h1>
        {status}
        <div class="toolbar end">{actions}</div>
      </header>
      {children}
    </div>
  );
}

export function Card({ title, actions, children }: Omit<Props, "status">) {
  return (
    <section class="card" aria-label={title}>
      <header class="toolbar">
        <h2>{title}</h2>
        <div class="toolbar end">{actions}</div>
      </header>
      {children}
    </section>
  );
}

interface TabsProps {
  label: string;
  /** The path that each tab's id is added to. */
  base: string;
  tabs: readonly { id: string; title: string; needs?: Rank }[];
  current: string;
}

export function Tabs({ label, base, tabs, current }: TabsProps) {
  return (
    <nav class="tabs" aria-label={label}>
      {tabs
        .filter(({ needs }) => may(needs ?? "viewer"))
        .map(({ id, title }) => (
          <a key={id} href={`${base}/${id}`} aria-current={id === current ? "page" : undefined}>
            {title}
          </a>
        ))}
    </nav>
  );
}

export function Facts({ facts }: { facts: Record<string, ComponentChildren> }) {
  return (
    <dl class="facts">
      {Object.entries(facts).map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{value ?? blank}</dd>
        </div>
      ))}
    </dl>
  );
}

export function Pager({ page: { newer, older } }: { page: Paged<unknown> }) {
  if (!newer && !older) return null;
  return (
    <div class="toolbar end">
      <Button label="Newer" disabled={!newer} onClick={newer} />
      <Button label="Older" disabled={!older} onClick={older} />
    </div>
  );
}
