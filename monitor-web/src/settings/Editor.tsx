import { useState } from "preact/hooks";
import { may } from "../access/session";
import { catalog } from "../api/catalog";
import { ifUnchanged, send } from "../api/client";
import type { Channel } from "../api/types";
import { useUnsaved } from "../app/unsaved";
import { Button } from "../ui/Button";
import { ErrorNotice } from "../ui/Notice";
import { NumberField } from "../ui/NumberField";
import { Card } from "../ui/Page";
import { byName, Select } from "../ui/Select";
import { StateBadge } from "../ui/StateBadge";
import { useAction } from "../ui/useAction";
import { Masks } from "./Masks";
import { Rules } from "./Rules";
import type { Settings, Values } from "./settings";
import { plmsLabels, settingsTerms } from "./terms";

interface Props {
  url: string;
  saved: Settings;
  /** The profiles that a channel can choose from. */
  profiles?: Settings[];
  /** The channel whose picture masks are drawn on. */
  sample: Channel | undefined;
  onSaved: () => void;
}

type Draft = Pick<Settings, "version" | "profile" | "overrides">;

/** Edits a profile or a channel's settings. The draft keeps the version that it began from, so it cannot undo another's edit. */
export function Editor({ url, saved, profiles, sample, onSaved }: Props) {
  const [draft, setDraft] = useState<Draft>();
  // The answer to a save stands in until the settings have been loaded again.
  const [applied, setApplied] = useState<{ stored: Settings; over: Settings }>();
  const [discards, setDiscards] = useState(0);
  const { busy, error, run } = useAction();
  useUnsaved(draft !== undefined);

  const latest = applied?.over === saved && applied.stored.version > saved.version ? applied.stored : saved;
  const { version, profile, overrides } = draft ?? latest;
  const inherited = profiles?.find(({ name }) => name === profile)?.effective ?? latest.inherited;
  const change = (values: Values) => setDraft({ version, profile, overrides: { ...overrides, ...values } });

  const flag = (key: "context" | "require_sound", label: string) => (
    <label class="check">
      <input
        type="checkbox"
        checked={overrides[key] ?? inherited[key]}
        onChange={({ currentTarget: { checked } }) => change({ [key]: checked === inherited[key] ? undefined : checked })}
      />
      {label}
    </label>
  );

  const save = (over: number) =>
    run(async () => {
      const stored = await send<Settings>("PUT", ifUnchanged(url, over), { profile, overrides });
      setApplied({ stored, over: saved });
      // What was typed while the request was under way is still to be applied.
      setDraft((current) => (current && current !== draft ? { ...current, version: stored.version } : undefined));
      onSaved();
    });
  const submit = (event: Event) => {
    event.preventDefault();
    save(version);
  };
  const discard = () =>
    run(() => {
      setDraft(undefined);
      setApplied(undefined);
      setDiscards(discards + 1);
      onSaved();
    });

  return (
    <form class="stack" onSubmit={submit}>
      <fieldset key={discards} class="stack by-role" disabled={!may("engineer")}>
        <Masks
          channel={sample}
          masks={overrides.masks ?? inherited.masks}
          onChange={(masks) => change({ masks })}
          onInherit={overrides.masks ? () => change({ masks: null }) : undefined}
        >
          <Card title="General">
            <div class="fields">
              {profiles && (
                <label class="field">
                  Profile
                  <Select
                    label="Profile"
                    value={profile ?? null}
                    options={byName(profiles)}
                    onChange={(name) => setDraft({ version, profile: name, overrides })}
                  />
                </label>
              )}
              {plmsLabels.map(([key, label]) => (
                <label key={key} class="field">
                  {label}
                  <NumberField
                    label={label}
                    value={overrides.plms?.[key]}
                    inherited={inherited.plms[key]}
                    onChange={(value) => change({ plms: { ...overrides.plms, [key]: value } })}
                  />
                </label>
              ))}
            </div>
            <p class="muted">
              PLM counts a frame's blocks that look lost. PLMS gathers the counts above the least over a segment of 50 frames.
              These limits grade segments, and raise no alarm.
            </p>
            {flag("context", "Read the programme: what it explains, such as a still after a cut, is a note and no alarm")}
            {flag("require_sound", "Raise an alarm when there is no sound track")}
          </Card>
        </Masks>
        <Rules
          rules={overrides.alarms ?? {}}
          inherited={inherited.alarms}
          readsProgramme={overrides.context ?? inherited.context}
          onChange={(alarms) => change({ alarms })}
        />
      </fieldset>
      <div class="card save-bar">
        <ErrorNotice
          error={error}
          terms={settingsTerms(catalog.value.kinds, overrides.masks ?? inherited.masks)}
          onReplace={save}
        />
        <div class="toolbar">
          <span role="status" class="muted">
            {draft ? (
              "Not saved yet"
            ) : applied?.stored.version === version ? (
              <StateBadge state="green" label="Applied" />
            ) : may("engineer") ? (
              "Changes apply from the next frame."
            ) : (
              "Only engineers and admins can change settings."
            )}
          </span>
          <div class="toolbar end">
            <Button label="Discard" needs="engineer" disabled={!draft} onClick={discard} />
            <Button label="Apply" needs="engineer" tone="primary" submit disabled={!draft || busy} />
          </div>
        </div>
      </div>
    </form>
  );
}
