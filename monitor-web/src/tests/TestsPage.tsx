import "./tests.css";
import { Play } from "lucide-preact";
import { useState } from "preact/hooks";
import { Button } from "../ui/Button";
import { Page, Tabs } from "../ui/Page";
import { Results } from "./Results";
import { RunList } from "./RunList";
import { Specifications } from "./Specifications";
import { StartRun } from "./StartRun";

const tabs = [
  { id: "runs", title: "Runs", content: RunList },
  { id: "results", title: "Results", content: Results },
  { id: "specifications", title: "Specifications", content: Specifications },
];

export function TestsPage({ tab = "runs" }: { tab?: string }) {
  const [starting, setStarting] = useState(false);
  const Content = tabs.find(({ id }) => id === tab)?.content ?? RunList;
  return (
    <Page
      title="Tests"
      status={<Tabs label="Tests" base="/tests" tabs={tabs} current={tab} />}
      actions={<Button needs="engineer" label="Test a box" icon={Play} tone="primary" onClick={() => setStarting(true)} />}
    >
      <Content />
      {starting && <StartRun onClose={() => setStarting(false)} />}
    </Page>
  );
}
