import { useState } from "preact/hooks";

interface Props {
  label: string;
  value: number | null | undefined;
  /** Shown in grey while the field is empty. */
  inherited?: number | null;
  disabled?: boolean;
  onChange: (value: number | undefined) => void;
}

const numberPattern = "\\s*-?(\\d+[.,]?\\d*|[.,]\\d+)([eE]-?\\d{1,2})?\\s*";

/** Takes a decimal point or a decimal comma, whatever the browser's language. */
export function NumberField({ label, value, inherited, disabled, onChange }: Props) {
  // What was typed stays as typed, such as "0.", for as long as it stands for the value.
  const [typed, setTyped] = useState<{ text: string; value: number | undefined }>();
  const text = typed && typed.value === (value ?? undefined) ? typed.text : String(value ?? "");

  const read = (input: string) => {
    const parsed = input.trim() === "" ? NaN : Number(input.replace(",", "."));
    const next = Number.isFinite(parsed) ? parsed : undefined;
    setTyped({ text: input, value: next });
    onChange(next);
  };

  return (
    <input
      class="number"
      aria-label={label}
      title="A number"
      pattern={numberPattern}
      placeholder={String(inherited ?? "")}
      value={text}
      disabled={disabled}
      onInput={(event) => read(event.currentTarget.value)}
    />
  );
}
