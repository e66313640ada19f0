import { Check, Copy, type LucideIcon } from "lucide-preact";
import { useEffect, useState } from "preact/hooks";
import { Button } from "./Button";

export function CopyButton({ label, icon = Copy, text }: { label: string; icon?: LucideIcon; text: () => string }) {
  const [copied, setCopied] = useState(false);

  useEffect(() => {
    if (!copied) return;
    const timer = setTimeout(() => setCopied(false), 1500);
    return () => clearTimeout(timer);
  }, [copied]);

  const copy = async () => {
    try {
      await navigator.clipboard.writeText(text());
      setCopied(true);
    } catch {
      // Browsers offer no clipboard to a page on plain HTTP.
      prompt(label, text());
    }
  };

  return <Button label={copied ? "Copied" : label} icon={copied ? Check : icon} compact onClick={() => void copy()} />;
}
