import type { ComponentChildren } from "preact";

/** The largest box of an aspect ratio that fits the parent, on black. Its children lie on top of each other. */
export function Screen({ aspect, children }: { aspect: number | undefined; children: ComponentChildren }) {
  return (
    <div class="screen-area">
      <div class="screen" style={{ "--aspect": String(aspect || 16 / 9) }}>
        {children}
      </div>
    </div>
  );
}
