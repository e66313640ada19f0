import type { JSX } from "preact";

type Props = Pick<JSX.InputHTMLAttributes<HTMLInputElement>, "required" | "placeholder" | "maxLength"> & {
  label: string;
  value: string;
  onInput: (text: string) => void;
};

export function TextField({ label, onInput, ...input }: Props) {
  return (
    <label class="field">
      {label}
      <input {...input} onInput={(event) => onInput(event.currentTarget.value)} />
    </label>
  );
}
