interface Props {
  label: string;
  value: string;
  onInput: (text: string) => void;
  required?: boolean;
  placeholder?: string;
  maxLength?: number;
}

export function TextField({ label, onInput, ...input }: Props) {
  return (
    <label class="field">
      {label}
      <input {...input} onInput={(event) => onInput(event.currentTarget.value)} />
    </label>
  );
}
