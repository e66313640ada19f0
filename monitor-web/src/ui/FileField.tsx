interface Props {
  label: string;
  required?: boolean;
  onChange: (file: File | undefined) => void;
}

/** The file goes to the server as it is, since the server knows more encodings than the browser would try. */
export function FileField({ label, required, onChange }: Props) {
  return (
    <label class="field">
      {label}
      <input type="file" required={required} onChange={(event) => onChange(event.currentTarget.files?.[0])} />
    </label>
  );
}

export const withoutExtension = (file: File) => file.name.replace(/\.[^.]*$/, "");
