import { useState } from "preact/hooks";
import { apiUrl, send, type List } from "../api/client";
import { useResource } from "../api/useResource";
import { navigate } from "../app/router";
import { channels } from "../live/store";
import { Dialog } from "../ui/Dialog";
import { numberProblem, readSeconds } from "../ui/numbers";
import { byName, Select } from "../ui/Select";
import { TextField } from "../ui/TextField";
import { runPage, usualTags, type Run } from "./runs";

const terms = [{ name: "duration_s", label: "The length" }];

export function StartRun({ onClose }: { onClose: () => void }) {
  const specifications = useResource<List<{ name: string }>>(apiUrl("specifications")).data?.items;
  const baselines = useResource<List<{ name: string }>>(apiUrl("baselines")).data?.items ?? [];
  const [form, setForm] = useState({ channel: "", name: "", seconds: "60", other: "", specification: "" });
  const [tags, setTags] = useState<Record<string, string>>({});
  const change = (changes: Partial<typeof form>) => setForm((last) => ({ ...last, ...changes }));
  const channel = form.channel || (channels.value[0]?.name ?? "");
  const others = [
    ...channels.value.filter(({ name }) => name !== channel).map(({ name }) => [`reference:${name}`, name] as const),
    ...baselines.map(({ name }) => [`baseline:${name}`, `Baseline ${name}`] as const),
  ];

  const start = async () => {
    const [field, ...other] = form.other.split(":");
    const run = await send<Run>("POST", apiUrl("test-runs"), {
      channel,
      duration_s: readSeconds(form.seconds) ?? 0,
      name: form.name.trim() || undefined,
      specification: form.specification || undefined,
      ...(field ? { [field]: other.join(":") } : {}),
      tags: Object.fromEntries(Object.entries(tags).filter(([, value]) => value.trim() !== "")),
    });
    navigate(runPage(run.id));
  };

  return (
    <Dialog title="Test a box" action="Start" terms={terms} onSubmit={start} onClose={onClose}>
      <div class="pairs">
        <label class="field">
          Box
          <Select
            label="Box"
            value={channel}
            options={byName(channels.value)}
            onChange={(channel) => change({ channel, other: "" })}
          />
        </label>
        <TextField
          label="Seconds"
          required
          value={form.seconds}
          problem={numberProblem(form.seconds, readSeconds)}
          onInput={(seconds) => change({ seconds })}
        />
        <label class="field">
          Reference
          <Select label="Reference" any="None" value={form.other} options={others} onChange={(other) => change({ other })} />
        </label>
        <label class="field">
          Specification
          <Select
            label="Specification"
            any="None"
            value={form.specification}
            options={byName(specifications)}
            onChange={(specification) => change({ specification })}
          />
        </label>
        {Object.entries(usualTags).map(([key, title]) => (
          <TextField
            key={key}
            label={title}
            maxLength={200}
            value={tags[key] ?? ""}
            onInput={(value) => setTags({ ...tags, [key]: value })}
          />
        ))}
      </div>
      <TextField label="Name" maxLength={200} placeholder={channel} value={form.name} onInput={(name) => change({ name })} />
      {!form.other && !form.specification && <p class="muted">With no reference and no specification, any red alarm fails.</p>}
    </Dialog>
  );
}
