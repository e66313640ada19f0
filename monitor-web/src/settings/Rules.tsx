import { catalog, type Kind } from "../api/catalog";
import { Card } from "../ui/Page";
import { Table, type Column } from "../ui/Table";
import { NumberField } from "./NumberField";
import type { Rule, Rules as RuleSet } from "./settings";

type NumberKey = Exclude<keyof Rule, "enabled">;

export function Rules({
  rules,
  inherited,
  onChange,
}: {
  rules: RuleSet;
  inherited: RuleSet;
  onChange: (rules: RuleSet) => void;
}) {
  const change = ({ name }: Kind, rule: Rule) => onChange({ ...rules, [name]: { ...rules[name], ...rule } });
  const isOn = ({ name }: Kind) => rules[name]?.enabled ?? inherited[name]?.enabled ?? true;

  const field = (kind: Kind, key: NumberKey, title: string, sign?: string) => (
    <span class="rule-field">
      {sign && <span class="muted">{sign}</span>}
      <NumberField
        label={`${kind.title}: ${title}`}
        value={rules[kind.name]?.[key]}
        inherited={inherited[kind.name]?.[key]}
        disabled={!isOn(kind)}
        onChange={(value) => change(kind, { [key]: value })}
      />
    </span>
  );
  const threshold = (key: "yellow" | "red", title: string): Column<Kind> => ({
    title,
    cell: (kind) => (
      <>
        {field(kind, key, title, kind.direction === "below" ? "≤" : "≥")}
        {kind.direction === "outside" && field(kind, `${key}_below`, `${title} below`, "≤")}
      </>
    ),
  });
  const plain = (key: NumberKey, title: string): Column<Kind> => ({ title, cell: (kind) => field(kind, key, title) });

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
          threshold("yellow", "Yellow"),
          threshold("red", "Red"),
          plain("yellow_hold_s", "Yellow after (s)"),
          plain("red_hold_s", "Red after (s)"),
          plain("clear_s", "Clears after (s)"),
          plain("hysteresis", "Hysteresis"),
        ]}
      />
    </Card>
  );
}
