import "./app.css";
import { useErrorBoundary } from "preact/hooks";
import { Bug, Compass, Moon, Sun } from "lucide-preact";
import { AccountLink } from "../access/Account";
import { may, session } from "../access/session";
import { SignInPage } from "../access/SignInPage";
import { link, storageProblem } from "../live/link";
import { LinkStatus } from "../live/LinkStatus";
import { Button } from "../ui/Button";
import { Empty, Pending } from "../ui/Notice";
import { theme, toggleTheme } from "../ui/theme";
import { routes, sections } from "./pages";
import { address, match } from "./router";

export function App() {
  if (!session.value) return link.value === "lost" ? <OutageBanner /> : <Pending />;
  if (!session.value.role) return <SignInPage provider={session.value.provider} />;
  return (
    <div class="app">
      <header class="app-bar">
        <a class="brand" href="/">
          <img src="/icon.svg" alt="" />
          Framewatch
        </a>
        <LinkStatus />
        <Button
          label={theme.value === "dark" ? "Use the light theme" : "Use the dark theme"}
          icon={theme.value === "dark" ? Sun : Moon}
          compact
          tone="quiet"
          onClick={toggleTheme}
        />
        <AccountLink />
      </header>
      <Menu />
      <OutageBanner />
      <main>
        <CurrentPage />
      </main>
    </div>
  );
}

function Menu() {
  const { pathname } = address.value;
  const current = pathname === "/account" ? undefined : sections.findLast(({ href }) => pathname.startsWith(href));
  return (
    <nav class="menu" aria-label="Main">
      {sections
        .filter(({ needs }) => may(needs ?? "viewer"))
        .map(({ title, href, icon: Icon, badge: Badge }) => (
          <a key={href} href={href} aria-current={href === current?.href ? "page" : undefined}>
            <Icon aria-hidden />
            {title}
            {Badge && <Badge />}
          </a>
        ))}
    </nav>
  );
}

function OutageBanner() {
  if (link.value !== "lost" && !storageProblem.value) return null;
  return (
    <p class="outage-banner" role="alert">
      {link.value === "lost"
        ? "No link to the server, so nothing here is live. Reconnecting…"
        : `Pictures and alarms are live, but results are waiting to be stored: ${storageProblem.value ?? ""}`}
    </p>
  );
}

function CurrentPage() {
  // A page that has crashed must not stay on show with its last colours.
  const failure: unknown = useErrorBoundary(console.error)[0];
  if (failure) {
    return (
      <Empty icon={Bug} title="This page has failed">
        {failure instanceof Error && failure.message}
        <Button label="Reload" onClick={() => location.reload()} />
      </Empty>
    );
  }

  for (const [pattern, page] of Object.entries(routes)) {
    const segments = match(pattern);
    if (segments) return page(...segments);
  }
  return (
    <Empty icon={Compass} title="There is no such page">
      <a href="/">Go to the mosaic</a>
    </Empty>
  );
}
