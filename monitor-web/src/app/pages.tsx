// A new page is one line in `routes`, and one in `sections` if it belongs in the menu.
import {
  Bell,
  ChartSpline,
  FlaskConical,
  LayoutGrid,
  Server,
  ShieldCheck,
  SlidersHorizontal,
  type LucideIcon,
} from "lucide-preact";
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
import { RunPage } from "../tests/RunPage";
import { SideBySide } from "../tests/SideBySide";
import { TestsPage } from "../tests/TestsPage";
import { parameter } from "./router";

/** A star stands for one segment of the path, which the page is given. */
export const routes: Record<string, (...segments: string[]) => JSX.Element> = {
  "/": () => <MosaicPage />,
  "/channels/*": (name) => <ChannelPage key={name} name={name} />,
  "/alarms": () => <AlarmsPage />,
  "/alarms/*": (id) => <AlarmPage key={id} id={id} />,
  "/tests": () => <TestsPage />,
  "/tests/runs": () => <TestsPage />,
  "/tests/results": () => <TestsPage tab="results" />,
  "/tests/specifications": () => <TestsPage tab="specifications" />,
  "/tests/side-by-side": () => <SideBySide key={parameter("runs")} ids={parameter("runs") ?? ""} />,
  "/tests/*": (id) => <RunPage key={id} id={id} />,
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
  { title: "Tests", href: "/tests", icon: FlaskConical },
  { title: "Prediction", href: "/prediction", icon: ChartSpline },
  { title: "Settings", href: "/settings", icon: SlidersHorizontal },
  { title: "System", href: "/system", icon: Server },
  { title: "Admin", href: "/admin", icon: ShieldCheck, needs: "admin" },
];
