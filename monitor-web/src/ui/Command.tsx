import { CopyButton } from "./CopyButton";

/** Text to be pasted into a terminal. */
export function Command({ text, label = "Copy the command" }: { text: string; label?: string }) {
  return (
    <div class="command">
      <code>{text}</code>
      <CopyButton label={label} text={() => text} />
    </div>
  );
}
