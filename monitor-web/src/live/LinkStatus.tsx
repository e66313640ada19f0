import { Hourglass, Wifi, WifiOff } from "lucide-preact";
import { link } from "./link";

const linkLooks = {
  connecting: { icon: Hourglass, state: "unknown", title: "Connecting", hint: "" },
  live: { icon: Wifi, state: "green", title: "Live", hint: "Every result and full previews are arriving." },
  limited: { icon: Hourglass, state: "yellow", title: "Slow link", hint: "Every result is arriving; previews are reduced." },
  lost: { icon: WifiOff, state: "red", title: "Offline", hint: "Reconnecting." },
};

export function LinkStatus() {
  const { icon: Icon, state, title, hint } = linkLooks[link.value];
  return (
    <span class="badge" data-state={state} title={hint} role="status" aria-label="Link to the server">
      <Icon aria-hidden />
      {title}
    </span>
  );
}
