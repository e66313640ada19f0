import { catalog, type Kind } from "../api/catalog";
import { NumberField } from "../ui/NumberField";
import { readNumber, readSeconds, readShare } from "../ui/numbers";
import { Card } from "../ui/Page";
import { Select } from "../ui/Select";
import { Table, type Column } from "../ui/Table";
import type { Rule, Rules as RuleSet } from "./settings";
import { ruleLabels } from "./terms";

type NumberKey = Exclude<keyof Rule, "enabled" | "context">;

export function Rules({
  rules,
  inherited,
  readsProgramme,
  onChange,
}: {
  rules: RuleSet;
  inherited: RuleSet;
  readsProgramme: boolean;
  onChange: (rules: RuleSet) => void;
}) {
  const change = ({ name }: Kind, rule: Rule) => onChange({ ...rules, [name]: { ...rules[name], ...rule } });
  const isOn = ({ name }: Kind) => rules[name]?.enabled ?? inherited[name]?.enabled ?? true;

  const field = (kind: Kind, key: NumberKey, sign?: string) => (
    <span class="rule-field">
      {sign && <span class="muted">{sign}</span>}
      <NumberField
        label={`${kind.title}: ${ruleLabels[key]}`}
        read={key.endsWith("_s") ? readSeconds : key === "hysteresis" ? readShare : readNumber}
        value={rules[kind.name]?.[key]}
        inherited={inherited[kind.name]?.[key]}
        disabled={!isOn(kind)}
        onChange={(value) => change(kind, { [key]: value })}
      />
    </span>
  );
  const threshold = (key: "yellow" | "red"): Column<Kind> => ({
    title: ruleLabels[key],
    cell: (kind) => (
      <>
        {field(kind, key, kind.direction === "below" ? "≤" : "≥")}
        {kind.direction === "outside" && field(kind, `${key}_below`, "≤")}
      </>
    ),
  });
  const plain = (key: NumberKey): Column<Kind> => ({ title: ruleLabels[key], cell: (kind) => field(kind, key) });

  const context: Column<Kind> = {
    title: "Programme may explain",
    cell: (kind) => {
      const [own, above] = [rules[kind.name]?.context ?? null, inherited[kind.name]?.context ?? null];
      return (
        kind.metric && (
          <Select
            label={`${kind.title}: the programme may explain it`}
            any={above === null ? "If unchanged" : `Inherited: ${above ? "always" : "never"}`}
            value={own === null ? null : String(own)}
            options={[
              ["true", "Always"],
              ["false", "Never"],
            ]}
            onChange={(value) => change(kind, { context: value === "" ? undefined : value === "true" })}
          />
        )
      );
    },
  };

  const alarm: Column<Kind> = {
    title: "Alarm",
    look: "wide",
    cell: (kind) => {
      const toggle = (on: boolean) => change(kind, { enabled: on === inherited[kind.name]?.enabled ? undefined : on });
      return (
        <label class="check">
          <input
            type="checkbox"
            aria-label={kind.title}
            checked={isOn(kind)}
            onChange={(event) => toggle(event.currentTarget.checked)}
          />
          <span>
            <strong>{kind.title}</strong> {kind.unit && <span class="muted">({kind.unit})</span>}
            <small class="muted">{kind.description}</small>
          </span>
        </label>
      );
    },
  };

  return (
    <Card title="Alarm rules" actions={<span class="muted">Grey values are inherited. Empty a field to inherit it again.</span>}>
      <Table
        rows={catalog.value.kinds}
        rowKey={({ name }) => name}
        columns={[
          alarm,
          threshold("yellow"),
          threshold("red"),
          plain("yellow_hold_s"),
          plain("red_hold_s"),
          plain("clear_s"),
          plain("hysteresis"),
          ...(readsProgramme ? [context] : []),
        ]}
      />
      {readsProgramme && (
        <p class="muted">A kind whose threshold or hold you change is raised just as you wrote it, unless you choose Always.</p>
      )}
    </Card>
  );
}
