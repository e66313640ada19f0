import type { LucideIcon } from "lucide-preact";
import { may, type Rank } from "../access/session";

interface Props {
  label: string;
  icon?: LucideIcon;
  /** Shows only the icon; the label becomes its tooltip. */
  compact?: boolean;
  tone?: "primary" | "danger" | "quiet";
  /** Makes the button a switch. */
  pressed?: boolean;
  disabled?: boolean;
  /** Hides the button from lower roles. */
  needs?: Rank;
  submit?: boolean;
  /** Makes the button a link. */
  href?: string;
  download?: boolean;
  onClick?: () => void;
}

export function Button({ label, icon: Icon, compact, tone, pressed, disabled, needs, submit, href, download, onClick }: Props) {
  if (needs && !may(needs)) return null;
  const look = {
    class: `button ${tone ?? ""} ${compact ? "compact" : ""}`,
    title: compact ? label : undefined,
    "aria-label": compact ? label : undefined,
    children: [Icon && <Icon aria-hidden />, !compact && <span>{label}</span>],
  };
  return href === undefined || disabled ? (
    <button {...look} type={submit ? "submit" : "button"} aria-pressed={pressed} disabled={disabled} onClick={onClick} />
  ) : (
    <a {...look} href={href} download={download ? "" : undefined} />
  );
}
