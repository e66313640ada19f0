import { useState } from "preact/hooks";
import { numberProblem, readNumber, type NumberReader } from "./numbers";
import { useValidity } from "./useValidity";

interface Props {
  label: string;
  value: number | null | undefined;
  /** Shown in grey while the field is empty. */
  inherited?: number | null;
  read?: NumberReader;
  disabled?: boolean;
  onChange: (value: number | undefined) => void;
}

/** A number in a table or a row of fields. Text that cannot be read stops the form. */
export function NumberField({ label, value, inherited, read = readNumber, disabled, onChange }: Props) {
  // What was typed stays as typed, such as "0.", for as long as it stands for the value.
  const [typed, setTyped] = useState<string>();
  const text =
    typed !== undefined && (read(typed) ?? inherited ?? null) === (value ?? inherited ?? null) ? typed : String(value ?? "");
  const problem = numberProblem(text, read);
  const ref = useValidity(problem);

  return (
    <input
      ref={ref}
      class="number"
      aria-label={label}
      title={problem || undefined}
      placeholder={String(inherited ?? "")}
      value={text}
      disabled={disabled}
      onInput={({ currentTarget }) => {
        setTyped(currentTarget.value);
        onChange(read(currentTarget.value) ?? undefined);
      }}
      // Once it is left, the field shows the number as it was understood.
      onBlur={() => problem || setTyped(undefined)}
    />
  );
}
