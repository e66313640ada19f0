import "./settings.css";
import type { ComponentType } from "preact";
import { Page } from "../ui/Page";
import { Changes } from "./Changes";
import { ChannelSettings } from "./ChannelSettings";
import { Groups } from "./Groups";
import { Profiles } from "./Profiles";

const tabs: { id: string; title: string; content: ComponentType<{ name?: string }> }[] = [
  { id: "profiles", title: "Profiles", content: Profiles },
  { id: "channels", title: "Channels", content: ChannelSettings },
  { id: "groups", title: "Groups", content: Groups },
  { id: "changes", title: "Changes", content: Changes },
];

export function SettingsPage({ tab = "profiles", name }: { tab?: string; name?: string }) {
  const Content = tabs.find(({ id }) => id === tab)?.content ?? Profiles;
  const links = (
    <nav class="tabs" aria-label="Settings">
      {tabs.map(({ id, title }) => (
        <a key={id} href={`/settings/${id}`} aria-current={id === tab ? "page" : undefined}>
          {title}
        </a>
      ))}
    </nav>
  );
  return (
    <Page title="Settings" status={links}>
      <Content name={name} />
    </Page>
  );
}
