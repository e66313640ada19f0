import "./tests.css";
import { Play } from "lucide-preact";
import { useState } from "preact/hooks";
import { navigate } from "../app/router";
import { Button } from "../ui/Button";
import { Page } from "../ui/Page";
import { Results } from "./Results";
import { RunList } from "./RunList";
import { Specifications } from "./Specifications";
import { StartRun } from "./StartRun";

const tabs = {
  runs: { title: "Runs", href: "/tests", View: RunList },
  results: { title: "Results", href: "/tests/results", View: Results },
  specifications: { title: "Specifications", href: "/tests/specifications", View: Specifications },
};

export function TestsPage({ tab }: { tab: keyof typeof tabs }) {
  const [starting, setStarting] = useState(false);
  const { View } = tabs[tab];
  return (
    <Page
      title="Tests"
      status={
        <div class="joined">
          {Object.entries(tabs).map(([name, { title, href }]) => (
            <Button key={name} label={title} pressed={name === tab} onClick={() => navigate(href)} />
          ))}
        </div>
      }
      actions={<Button needs="engineer" label="Test a box" icon={Play} tone="primary" onClick={() => setStarting(true)} />}
    >
      <View />
      {starting && <StartRun onClose={() => setStarting(false)} />}
    </Page>
  );
}
