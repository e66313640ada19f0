// A new page is one line in `routes`, and one in `sections` if it belongs in the menu.
import { Bell, ChartSpline, LayoutGrid, Server, ShieldCheck, SlidersHorizontal, type LucideIcon } from "lucide-preact";
import type { ComponentType, JSX } from "preact";
import { AccountPage } from "../access/Account";
import type { Rank } from "../access/session";
import { AdminPage } from "../admin/AdminPage";
import { AlarmCount } from "../alarms/AlarmCount";
import { AlarmPage } from "../alarms/AlarmPage";
import { AlarmsPage } from "../alarms/AlarmsPage";
import { ChannelPage } from "../channel/ChannelPage";
import { MosaicPage } from "../mosaic/MosaicPage";
import { PredictionPage } from "../prediction/PredictionPage";
import { SettingsPage } from "../settings/SettingsPage";
import { SystemPage } from "../system/SystemPage";

/** A star stands for one segment of the path, which the page is given. */
export const routes: Record<string, (...segments: string[]) => JSX.Element> = {
  "/": () => <MosaicPage />,
  "/channels/*": (name) => <ChannelPage key={name} name={name} />,
  "/alarms": () => <AlarmsPage />,
  "/alarms/*": (id) => <AlarmPage key={id} id={id} />,
  "/prediction": () => <PredictionPage />,
  "/settings": () => <SettingsPage />,
  "/settings/*": (tab) => <SettingsPage tab={tab} />,
  "/settings/*/*": (tab, name) => <SettingsPage tab={tab} name={name} />,
  "/system": () => <SystemPage />,
  "/admin": () => <AdminPage />,
  "/admin/*": (tab) => <AdminPage tab={tab} />,
  "/account": () => <AccountPage />,
};

export const sections: { title: string; href: string; icon: LucideIcon; badge?: ComponentType; needs?: Rank }[] = [
  { title: "Mosaic", href: "/", icon: LayoutGrid },
  { title: "Alarms", href: "/alarms", icon: Bell, badge: AlarmCount },
  { title: "Prediction", href: "/prediction", icon: ChartSpline },
  { title: "Settings", href: "/settings", icon: SlidersHorizontal },
  { title: "System", href: "/system", icon: Server },
  { title: "Admin", href: "/admin", icon: ShieldCheck, needs: "admin" },
];
