import { ShieldAlert } from "lucide-preact";
import type { ComponentType } from "preact";
import { may, session } from "../access/session";
import { Empty } from "../ui/Notice";
import { Page, Tabs } from "../ui/Page";
import { Audit } from "./Audit";
import { Tokens } from "./Tokens";
import { FirstAdmin, Users } from "./Users";

const tabs: { id: string; title: string; content: ComponentType }[] = [
  { id: "users", title: "Users", content: Users },
  { id: "tokens", title: "Tokens", content: Tokens },
  { id: "audit", title: "Audit log", content: Audit },
];

export function AdminPage({ tab = "users" }: { tab?: string }) {
  if (!may("admin")) return <Empty icon={ShieldAlert} title="This page is for admins" />;
  // A first token would close the page to the very person who is making it.
  const Content = session.value?.secured || tab === "audit" ? (tabs.find(({ id }) => id === tab)?.content ?? Users) : FirstAdmin;
  return (
    <Page title="Admin" status={<Tabs label="Admin" base="/admin" tabs={tabs} current={tab} />}>
      <Content />
    </Page>
  );
}
