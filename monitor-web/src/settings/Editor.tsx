import { useEffect, useState } from "preact/hooks";
import { may } from "../access/session";
import { send } from "../api/client";
import type { Channel } from "../api/types";
import { leaveGuard } from "../app/router";
import { Button } from "../ui/Button";
import { ErrorNotice } from "../ui/Notice";
import { Card } from "../ui/Page";
import { byName, Select } from "../ui/Select";
import { StateBadge } from "../ui/StateBadge";
import { useAction } from "../ui/useAction";
import { Masks } from "./Masks";
import { NumberField } from "./NumberField";
import { Rules } from "./Rules";
import type { PlmsLimits, Settings, Values } from "./settings";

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

const plmsFields: [keyof PlmsLimits, string][] = [
  ["frame_threshold", "Least PLM"],
  ["yellow", "Yellow PLMS"],
  ["red", "Red PLMS"],
];

/** Edits a profile or a channel's settings. The draft keeps the version that it began from, so it cannot undo another's edit. */
export function Editor({ url, saved, profiles, sample, onSaved }: Props) {
  const [draft, setDraft] = useState<Draft>();
  const [applied, setApplied] = useState<Settings>();
  const { busy, error, run } = useAction();
  useLeaveGuard(draft !== undefined);

  const latest = applied && applied.version > saved.version ? applied : saved;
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

  const submit = (event: Event) => {
    event.preventDefault();
    run(async () => {
      setApplied(await send<Settings>("PUT", url, draft));
      setDraft(undefined);
      onSaved();
    });
  };
  const discard = () =>
    run(() => {
      setDraft(undefined);
      onSaved();
    });

  return (
    <form class="stack" onSubmit={submit}>
      <fieldset class="stack by-role" disabled={!may("engineer")}>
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
              {plmsFields.map(([key, label]) => (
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
        <ErrorNotice error={error} />
        <div class="toolbar">
          <span role="status" class="muted">
            {draft ? (
              "Not saved yet"
            ) : applied ? (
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

function useLeaveGuard(unsaved: boolean): void {
  useEffect(() => {
    if (!unsaved) return;
    const warn = (event: Event) => event.preventDefault();
    addEventListener("beforeunload", warn);
    leaveGuard.mayLeave = () => confirm("Leave without applying your changes?");
    return () => {
      removeEventListener("beforeunload", warn);
      leaveGuard.mayLeave = undefined;
    };
  }, [unsaved]);
}
