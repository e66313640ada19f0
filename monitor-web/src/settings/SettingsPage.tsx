import "./settings.css";
import type { ComponentType } from "preact";
import type { Rank } from "../access/session";
import { Page, Tabs } from "../ui/Page";
import { Webhooks } from "../webhooks/Webhooks";
import { Changes } from "./Changes";
import { ChannelSettings } from "./ChannelSettings";
import { Groups } from "./Groups";
import { Profiles } from "./Profiles";

const tabs: { id: string; title: string; needs?: Rank; content: ComponentType<{ name?: string }> }[] = [
  { id: "profiles", title: "Profiles", content: Profiles },
  { id: "channels", title: "Channels", content: ChannelSettings },
  { id: "groups", title: "Groups", content: Groups },
  { id: "webhooks", title: "Webhooks", needs: "admin", content: Webhooks },
  { id: "changes", title: "Changes", content: Changes },
];

export function SettingsPage({ tab = "profiles", name }: { tab?: string; name?: string }) {
  const Content = tabs.find(({ id }) => id === tab)?.content ?? Profiles;
  return (
    <Page title="Settings" status={<Tabs label="Settings" base="/settings" tabs={tabs} current={tab} />}>
      <Content name={name} />
    </Page>
  );
}
